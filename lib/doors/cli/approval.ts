// What the commands that change secrets share, for clients that one person may not simply change.
import { type Command, Option } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { proposalLink } from '@/lib/base/links';
import type { MadeProposal } from '@/lib/pure/schemas/approval';
import type { ChangeResult } from '@/lib/pure/schemas/changes';
import { print, type Printing, warn } from './output';
import type { Remote } from './remote';

export interface ApprovalFlags {
  propose?: boolean;
  override?: string;
  note?: string;
}

export const overrideOption = (): Option =>
  new Option('--override <reason>', 'as an admin, change a protected client without approval');

export const noteOption = (): Option =>
  new Option('--note <text>', 'with --propose or --override: a note for the reviewer and the history');

/** `without` are the command's flags that go with neither. */
export function withApprovalFlags(
  command: Command,
  without: string[] = [],
  proposes = 'make a proposal, which someone else approves',
): Command {
  return command
    .addOption(new Option('--propose', proposes).conflicts([...without, 'override']))
    .addOption(overrideOption().conflicts(without));
}

export function describeProposed({ url }: Remote, proposal: MadeProposal | undefined): string {
  if (!proposal) return 'Nothing would change, so nothing was proposed.';
  warn(proposal.warning);
  return `Proposed as ${proposal.id}. Nothing changes until someone approves it: ${url}${proposalLink(proposal.id)}`;
}

/** For a command on one secret: with either flag it is sent as a change. Returns whether it was. */
export async function sendAsChange(
  remote: Remote,
  client: string,
  change: object,
  options: ApprovalFlags & Printing,
): Promise<boolean> {
  const { propose, override, note } = options;
  if (propose) {
    const made = await remote.json<MadeProposal>('POST', ['clients', client, 'proposals'], {
      body: { ...change, note },
    });
    print(options, made, describeProposed(remote, made));
  } else if (override !== undefined) {
    const result = await remote.json<ChangeResult>('POST', ['clients', client, 'changes'], {
      body: { ...change, note, override },
    });
    warn(result.warning);
    print(options, result, `Changed ${client}, as revision ${result.revision}.`);
  } else if (note !== undefined) throw new KeywardError('usage', '--note goes with --propose or --override.');
  return Boolean(propose) || override !== undefined;
}
