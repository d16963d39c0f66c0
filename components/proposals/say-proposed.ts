import type { MadeProposal } from '@/lib/pure/schemas/approval';

/** For the toast after a form that was to make proposals. */
export function sayProposed(results: { proposal?: MadeProposal }[]): string {
  const made = results.flatMap(({ proposal }) => proposal ?? []);
  if (made.length === 0) return 'Nothing would change, so nothing was proposed.';
  const warning = made.find((one) => one.warning)?.warning;
  return `Proposed. ${warning ?? 'It waits for approval.'}`;
}
