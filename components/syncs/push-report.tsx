import type { ReactNode } from 'react';
import { ChangeNames } from '@/components/changes/change-names';
import { Badge, Notice } from '@/components/ui/notice';
import type { PushReport } from '@/lib/pure/schemas/syncs';

const MOST = 200;
const WORDS = { added: 'To add', changed: 'To change', deleted: 'To delete' };
const WHY = { conflict: 'Not ours', name: 'Left out', value: 'Cannot be sent', altered: 'Changed there' };

export function LeftOutList({ leftOut }: Pick<PushReport, 'leftOut'>): ReactNode {
  return leftOut.map(({ why, reason, names }) => (
    <div key={why + reason} className="wrap-anywhere">
      <Badge tone={why === 'value' || why === 'altered' ? 'bad' : 'neutral'}>{WHY[why]}</Badge>{' '}
      <code>{names.slice(0, MOST).join(', ')}</code>
      {names.length > MOST && (
        <span className="text-muted"> and {(names.length - MOST).toLocaleString('en-US')} more</span>
      )}
      <p className="text-muted">{reason}</p>
    </div>
  ));
}

export const stepCount = ({ added, changed, deleted }: PushReport): number =>
  added.length + changed.length + deleted.length;

/** A dry run that could not list the platform's names has no plan. */
export const hasPlan = (report: PushReport): boolean => report.ok || report.leftOut.length > 0;

export function DryRunResult({ report }: { report: PushReport }): ReactNode {
  if (!hasPlan(report)) return <Notice tone="bad">{report.problem}</Notice>;
  return (
    <>
      {stepCount(report) === 0 && <p>There is nothing to add, change or delete.</p>}
      <ChangeNames change={report} most={MOST} words={WORDS} />
      <LeftOutList leftOut={report.leftOut} />
    </>
  );
}
