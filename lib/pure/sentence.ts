import { plural, someNames } from '@/lib/base/text';
import type { AuditLine, AuditRecord } from '@/lib/pure/schemas/audit';

export const NAMELESS_ACTORS = new Map([
  ['operator', 'An operator'],
  ['system', 'Keyward'],
  ['anonymous', 'A stranger'],
]);
/** These are about whoever does them, so they need no object. */
const REFLEXIVE = /^(session\.|admin\.|trust\.login|user\.(accept|confirm|password|secondfactor|signin)$)/;

function actorOf({ actor, actorName }: AuditRecord): string {
  if (actor.startsWith('trust:')) return `The trust ${actorName}`;
  if (actor.startsWith('sync:')) return `The sync ${actorName}`;
  return actor.startsWith('key:') ? `The key “${actorName}”` : (actorName ?? NAMELESS_ACTORS.get(actor) ?? actor);
}

function targetOf({ action, target, targetName }: AuditRecord): string | undefined {
  if (action === 'database.repair' && !target) return 'the audit log';
  return targetName ?? target?.slice(target.indexOf(':') + 1);
}

/** Whoever reads of a fetch may not see each of its reads. A long list is cut, and then counts as less. */
const namesIn = ({ names }: AuditRecord['details']): number => (Array.isArray(names) ? names.length : 0);

const countsIn = (details: AuditRecord['details']): string =>
  ['added', 'changed', 'deleted']
    .flatMap((kind) => {
      const names = details[kind];
      return Array.isArray(names) && names.length > 0 ? `${kind} ${someNames(names.map(String))}` : [];
    })
    .join('; ');

/** An event as a sentence: who, did what, to what, and a remark. */
export function sentenceOf(event: AuditLine): { who: string; did: string; what?: string; remark: string } {
  const { action, outcome, details, reads = 0, run } = event;
  // An event that was tampered with may have any action.
  const [done, tried] = event.wording ?? [action, action];
  const asStranger = (action === 'user.signin' || action === 'trust.login') && outcome !== 'success' && event.target;
  const isOwn = REFLEXIVE.test(action) || (event.actor.startsWith('sync:') && action.startsWith('sync.'));
  const what = isOwn && !asStranger ? undefined : targetOf(event);
  const did =
    outcome === 'success' || action === 'rotation.finish' || action === 'rights.forged'
      ? done
      : `tried to ${tried}${asStranger ? ' as' : ''}`;
  const remarks = [
    outcome !== 'success' &&
      action !== 'rights.forged' &&
      !(action === 'trust.login' && details.found) &&
      typeof details.reason === 'string' &&
      details.reason.replaceAll('_', ' '),
    !run && typeof details.count === 'number' && details.count > 1 && `${details.count.toLocaleString('en-US')} times`,
    action === 'secret.export' &&
      reads > 0 &&
      (details.repeats ? plural(reads, 'newer version') : plural(Math.max(reads, namesIn(details)), 'secret')),
    action === 'secret.read' && reads > 1 && `and ${plural(reads - 1, 'other')}`,
    typeof details.repeats === 'number' &&
      details.newerUpTo !== event.seq &&
      `the same versions again${run && run.count > 1 ? `, ${plural(run.count, 'time')}` : ''}`,
    typeof details.found === 'string' && details.found,
    outcome !== 'success' && typeof details.job === 'string' && `from ${details.job}`,
    action.startsWith('source.') && typeof details.by === 'string' && details.by !== 'Keyward' && `for ${details.by}`,
    action === 'replacement.probe' &&
      typeof details.host === 'string' &&
      `the ${String(details.of)} one, to ${details.host}`,
    details.confirmed === 'probe' && 'the probe refuses the old value',
    details.confirmed === 'person' && 'on their word that the old value is revoked',
    action === 'sync.push' && countsIn(details),
    typeof details.step === 'string' && `at the step "${details.step}"`,
    typeof details.problem === 'string' && details.problem.replace(/\.$/, ''),
    action === 'concern.raise' && typeof details.detail === 'string' && details.detail.replace(/\.$/, ''),
    typeof details.access === 'string' && details.access,
    typeof details.proposedBy === 'string' && `proposed by ${details.proposedBy}`,
    typeof details.approvedBy === 'string' && `approved by ${details.approvedBy}`,
    typeof details.override === 'string' && `because: ${details.override}`,
    action.startsWith('proposal.') && typeof details.secrets === 'string' && details.secrets,
    typeof details.renamedFrom === 'string' && `renamed from ${details.renamedFrom}`,
    typeof details.via === 'string' && `by ${details.via}`,
    typeof details.through === 'string' && `through ${details.through}`,
    action === 'secret.use' && typeof details.upstream === 'string' && `to call ${details.upstream}`,
    action === 'secret.read' && typeof details.from === 'string' && `included from ${details.from}`,
  ];
  return {
    who: actorOf(event),
    did,
    what: action === 'rotation.dryrun' ? undefined : what,
    remark: remarks.filter(Boolean).join(', '),
  };
}
