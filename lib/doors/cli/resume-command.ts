import type { Command } from 'commander';
import { KeywardError } from '@/lib/base/errors';
import { plural } from '@/lib/base/text';
import type { PauseReport, PauseState } from '@/lib/pure/schemas/backups';
import { remoteCommand, type Help } from './command';
import { print, printable, table, tell, type Printing } from './output';
import { Remote, type RemoteFlags } from './remote';
import { askAloud, isYes } from './terminal';

export interface ResumeFlags extends Printing {
  yes?: boolean;
  dryRun?: boolean;
}

export const RESUME: Help = {
  usage: 'resume',
  does: 'end the pause of a restored installation that replaces the original',
  example: 'resume',
};

const listed = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? [title, ...lines.map((line) => `  ${printable(line)}`)] : [];

const orMore = (count: number, shown: unknown[]): string[] =>
  count > shown.length ? [`And ${(count - shown.length).toLocaleString('en-US')} more.`] : [];

/** Who can get in again, and as of when. */
export function describePause(report: PauseReport): string[] {
  const { keys, users, keyCount, userCount, knownUpTo } = report;
  const keyRows = keys.map(({ id, label, tier, client }) => [id, label, tier, client]);
  const userRows = users.map(({ email, role }) => [email, role]);
  return [
    `The data is as it was at ${report.backupMadeAt}.`,
    ...listed('Later revocations were looked for in:', report.newer),
    ...listed('Could not be read:', report.unread),
    ...listed('Carried over:', report.carriedOver),
    ...listed('Changed since, and now back as in the backup:', report.notCarriedOver),
    `\n${plural(keyCount, 'API key')} and ${plural(userCount, 'user')} are live as of ${knownUpTo}. One that was revoked or disabled after that works again.`,
    ...(keyCount > 0 ? [table(['KEY', 'LABEL', 'TIER', 'CLIENT'], keyRows), ...orMore(keyCount, keys)] : []),
    ...(userCount > 0 ? [table(['USER', 'ROLE'], userRows), ...orMore(userCount, users)] : []),
    ...listed(
      'Trusts:',
      report.trusts.map(({ name }) => name),
    ),
    'Reissue a key that you doubt on the dashboard’s page /resume, or with: keyward keys reissue ID\n',
  ];
}

export async function reviewAndResume(
  options: ResumeFlags,
  { look, end }: { look: () => Promise<PauseState>; end: () => Promise<{ wasPaused: boolean }> },
): Promise<void> {
  const state = await look();
  if (!state.restore) return print(options, { ...state, wasPaused: false }, 'This installation is not paused.');
  if (options.dryRun) return print(options, state, ...describePause(state.restore), 'Dry run: it is still paused.');
  tell(describePause(state.restore).join('\n'));
  const question =
    'Has the original stopped for good? This one then takes over its sources, syncs, webhooks and backups. [y/N] ';
  if (askAloud && !options.yes && !isYes(await askAloud(question)))
    throw new KeywardError('refused', 'It is still paused.');
  print(options, await end(), 'Resumed. Sources, syncs, webhooks and backups run again.');
}

export function resumeRemotely(options: RemoteFlags & ResumeFlags): Promise<void> {
  const remote = Remote.from(options);
  return reviewAndResume(options, {
    look: () => remote.json('GET', ['resume']),
    end: () => remote.json('POST', ['resume']),
  });
}

export const withResumeFlags = (command: Command): Command =>
  command.option('--yes', 'do not ask').option('--dry-run', 'only show who can get in again');

export function addResumeCommand(program: Command): void {
  withResumeFlags(remoteCommand(program, RESUME)).action(resumeRemotely);
}
