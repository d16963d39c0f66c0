import { someNames } from '@/lib/base/text';
import type { LeftOut, Step } from '@/lib/pure/platforms/plan-push';
import type { PushReport } from '@/lib/pure/schemas/syncs';
import type { Omissions } from './sync-row';

const ADVICE: Record<LeftOut['why'], string> = {
  conflict: 'Make a dry run, and push to take it over or to leave it out.',
  name: 'Rename it, or push to leave it out.',
  value: 'Mend that, or leave it out with a pattern such as !NAME.',
  altered: 'Make a dry run, and push to put Keyward’s value there.',
};

/** An event keeps 500 characters of a problem, and the names must leave room for what to do. */
export const notSent = (names: string[], why: string): string => `Not sent: ${someNames(names, 150)}. ${why}`;

const mayBeAccepted = ({ why }: LeftOut): boolean => why === 'conflict' || why === 'name';
const namesIn = (groups: LeftOut[]): string[] => groups.flatMap(({ names }) => names);

/** A push by hand accepts what it has to leave out for its name. One that follows a change accepts nothing new. */
export function toOmissions(groups: LeftOut[], before: Omissions | 'by hand'): Omissions {
  const names = namesIn(groups.filter(mayBeAccepted));
  const known = new Set(before === 'by hand' ? names : before.accepted);
  return { groups, accepted: names.filter((name) => known.has(name)) };
}

/** `failures` are sentences. */
export function toReport(
  steps: Step[],
  omissions: Omissions,
  failures: string[],
  awaitsDeployment: boolean,
): PushReport {
  const { groups } = omissions;
  const accepted = new Set(omissions.accepted);
  const news = groups.flatMap(({ why, reason, names }) => {
    const fresh = names.filter((name) => !accepted.has(name));
    return fresh.length > 0 ? notSent(fresh, `${reason} ${ADVICE[why]}`) : [];
  });
  const problem = [...failures, ...news].join(' ') || null;
  const done = (does: Step['does']): string[] => steps.filter((step) => step.does === does).map(({ name }) => name);
  return {
    ok: problem === null,
    ...{ added: done('added'), changed: done('changed'), deleted: done('deleted') },
    conflicts: namesIn(groups.filter(({ why }) => why === 'conflict')),
    skipped: namesIn(groups.filter(({ why }) => why !== 'conflict')),
    ...{ leftOut: groups, problem, awaitsDeployment },
  };
}
