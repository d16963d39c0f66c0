import type { ProposalDetail } from '@/lib/pure/schemas/proposals';
import type { Pending } from './proposal-row';

/** What a reviewer must know of a name beside its value. It names no other client, which they may not see. */
export function remarksOn(
  client: string,
  { writes, renamings = [], revivals = [] }: Pending,
): ProposalDetail['remarks'] {
  const formerNames = new Map(renamings.map(([from, to]) => [to, from]));
  const written = writes.map(({ name, origin, template, empty, note }) => {
    const former = formerNames.get(name);
    const said = [
      former && `Renamed from ${former}${origin ? '' : ', with a new value'}`,
      !former &&
        origin &&
        (origin.client === client ? `As in version ${origin.version}` : 'Copied from another client'),
      template && 'A template',
      empty && 'An empty value',
      !former && !origin && note && `With the note “${note}”`,
    ];
    return { name, text: said.filter(Boolean).join(' · ') };
  });
  return [
    ...written.filter(({ text }) => text),
    ...renamings.map(([name, to]) => ({ name, text: `Renamed to ${to}` })),
    ...revivals.map((name) => ({ name, text: 'Brought back as it was' })),
  ];
}
