import { type Command, Option } from 'commander';
import { describePrograms, plural, someNames } from '@/lib/base/text';
import { PROPOSAL_STATES } from '@/lib/pure/schemas/limits';
import type { ApprovedProposal, ProposalDetail, ProposalRecord, ProposalReview } from '@/lib/pure/schemas/proposals';
import { summaryOf } from './change-commands';
import { group, remoteCommand } from './command';
import { Refusal } from './http';
import { maskSecrets } from './mask-secrets';
import { countedNames, print, printable, printList, printValue, table, warn } from './output';
import { Remote, type RemoteFlags } from './remote';

/** It takes write access, which not everyone who sees a proposal has. */
function reviewOf(remote: Remote, { id, state }: ProposalDetail): Promise<ProposalReview | undefined> | undefined {
  if (state !== 'open') return undefined;
  return remote.json<ProposalReview>('GET', ['proposals', id, 'review']).catch((error: unknown) => {
    if (error instanceof Refusal && [403, 500].includes(error.answer.status)) return undefined;
    throw error;
  });
}

async function show(id: string, options: RemoteFlags): Promise<void> {
  const remote = Remote.from(options);
  const proposal = await remote.json<ProposalDetail>('GET', ['proposals', id]);
  const review = await reviewOf(remote, proposal);
  const { client, state, note, createdBy, createdAt, expiresAt, endedBy, endNote, revision, remarks, stale } = proposal;
  const lines = [
    `A change to ${client}, from ${createdBy} at ${createdAt}.`,
    note && `Note: ${note}`,
    ...countedNames(proposal, ['added', 'changed', 'deleted']).filter((line) => !line.startsWith('0 ')),
    proposal.more && 'It had more names than these.',
    ...remarks.map(({ name, text }) => `${name}: ${text}`),
    review?.unchanged.length && `The same as now: ${review.unchanged.join(', ')}`,
    ...[...proposal.warnings, ...(review?.warnings ?? [])].map((warning) => `Warning: ${warning}`),
    proposal.damaged && 'It does not decrypt. Reject it.',
    stale.length > 0
      ? `It cannot be approved. Changed since: ${someNames(stale)}`
      : review?.problem && `It cannot be approved. ${review.problem}`,
    state === 'open'
      ? `It is open until ${expiresAt}. ${proposal.cannotApprove ?? ''}`.trim()
      : `It is ${state}${endedBy && state !== 'expired' ? `, by ${endedBy}` : ''}${revision ? `, as revision ${revision}` : ''}.`,
    endNote && `Answer: ${endNote}`,
    review && describePrograms(review),
  ];
  const programs = review?.programs.map((one) => [
    one.client,
    one.host,
    one.program,
    one.restarts ? 'restarts' : 'keeps the old values',
  ]);
  print(
    options,
    { ...proposal, review },
    ...lines.flatMap((line) => (line ? printable(line) : [])),
    programs && programs.length > 0 && table(['CLIENT', 'HOST', 'PROGRAM', 'THEN'], programs),
  );
}

function describeAnswered({ client, state, revision, ...names }: ProposalRecord): string {
  if (state !== 'applied') return `It is ${state}, and its values are erased.`;
  if (revision === null) return `Approved. ${client} had these values already.`;
  const count = names.added.length + names.changed.length + names.deleted.length;
  return `Changed ${plural(count, 'secret')} of ${client}. To take it back: keyward changes undo ${client} ${revision}`;
}

export function addProposalCommands(program: Command): void {
  const parent = group(
    program,
    'proposals',
    'review the changes that wait for approval',
    'proposals list --state open',
  );
  const on = (usage: string, does: string, example: string): Command =>
    remoteCommand(parent, { usage, does, example: `proposals ${example}` });

  on('list', 'list proposals, newest first: + added, ~ changed, - deleted', 'list --state open')
    .addOption(new Option('--state <state>', 'only these').choices(PROPOSAL_STATES))
    .option('--client <name>', 'only those for this client')
    .action(async (options: RemoteFlags & { state?: string; client?: string }) => {
      const { state, client } = options;
      const items = await Remote.from(options).all<ProposalRecord>(['proposals'], { state, client });
      printList(options, items, ['ID', 'CLIENT', 'STATE', 'AT', 'BY', 'SECRETS'], (one) => [
        ...[one.id, one.client, one.state, one.createdAt, one.createdBy],
        summaryOf(one),
      ]);
    });
  on('show <id>', 'show what it would change, and which programs would restart', 'show ID').action(show);
  on('reveal <id> <name>', 'print a proposed value, on record', 'reveal ID STRIPE_KEY').action(
    async (id: string, name: string, options: RemoteFlags) => {
      const proposed = await Remote.from(options).json<{ value: string }>('GET', ['proposals', id, 'values', name]);
      await maskSecrets({ [name]: proposed.value });
      printValue(options, proposed);
    },
  );
  const answers = {
    approve: 'apply someone else’s proposal, as one change',
    reject: 'turn a proposal down, and erase its values',
    withdraw: 'take back your own, and erase its values',
  };
  for (const [verb, does] of Object.entries(answers))
    on(`${verb} <id>`, does, `${verb} ID`)
      .option('--note <text>', 'a note for all who see the proposal')
      .action(async (id: string, options: RemoteFlags & { note?: string }) => {
        const answered = await Remote.from(options).json<ApprovedProposal>('POST', ['proposals', id, verb], {
          body: { note: options.note },
        });
        warn(answered.warning);
        print(options, answered, describeAnswered(answered));
      });
}
