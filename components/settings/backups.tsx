import type { ReactNode } from 'react';
import { AdminOnly } from '@/components/shell/dashboard-context';
import { CodeBlock } from '@/components/ui/copy';
import { Badge, Notice, type Tone } from '@/components/ui/notice';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { plural, sizeText } from '@/lib/base/text';
import type { BackupsOverview } from '@/lib/operations/backup/list-backups';
import type { Installation } from '@/lib/operations/overview/get-installation';
import type { BackupRecord } from '@/lib/pure/schemas/backups';
import { BackUpNow } from './back-up-now';

const SHOWN = 50;

const STATES: Record<BackupRecord['state'], [Tone, string]> = {
  checked: ['good', 'Checked'],
  flawed: ['bad', 'Flawed'],
  changed: ['bad', 'Changed since its check'],
  gone: ['warn', 'Not in the folder'],
  old_key: ['warn', 'Needs an earlier master key'],
  unchecked: ['neutral', 'Not checked'],
};

function Files({ files }: { files: BackupRecord[] }): ReactNode {
  return (
    <ul aria-label="Backup files" className="divide-y rounded-lg border">
      {files.slice(0, SHOWN).map(({ name, madeAt, bytes, state, offSite }) => (
        <li key={name} className="flex flex-wrap items-center gap-x-3 gap-y-1 px-3 py-2">
          <code className="min-w-0 flex-1 basis-80 break-all">{name}</code>
          <span className="text-muted">
            <Time value={madeAt} /> · {sizeText(bytes)}
          </span>
          {offSite && <Badge tone="good">Off-site</Badge>}
          <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>
        </li>
      ))}
      {files.length > SHOWN && (
        <li className="text-muted px-3 py-2">And {plural(files.length - SHOWN, 'older one')}</li>
      )}
    </ul>
  );
}

export function Backups({
  installation: { lastBackupAt },
  flags,
  backups: { off, running, folder, everyHours, keep, bucket, files, problem, copyProblem, missed, sharesDisk },
}: {
  installation: Installation;
  flags: string;
  backups: BackupsOverview;
}): ReactNode {
  const trouble = problem ?? (missed ? 'A backup is over an hour late.' : !files && 'The folder does not answer.');
  const schedule = running ? `Every ${plural(everyHours, 'hour')}, keeping ${keep}` : 'Paused';
  return (
    <Card
      anchor="backups"
      title="Backups"
      description="Each is read back, and every envelope in it decrypted, before the oldest is removed."
      actions={
        <AdminOnly>
          <BackUpNow />
        </AdminOnly>
      }
      padded
    >
      {trouble && <Notice tone="bad">{trouble}</Notice>}
      {copyProblem && <Notice tone="bad">{copyProblem}</Notice>}
      <Facts
        facts={{
          Folder: (
            <>
              <code className="block">{folder}</code>
              {sharesDisk && <span className="text-muted">On the same disk as the data directory</span>}
            </>
          ),
          'Off-site': bucket ? <code>{bucket}</code> : 'None. Set backup.s3 in the config file for a copy in a bucket.',
          Schedule: off ? 'Turned off with backup.off' : schedule,
          'Last backup': <Time value={lastBackupAt} otherwise="None has been made" />,
        }}
      />
      {files && files.length > 0 && (
        <>
          <Files files={files} />
          <p>To try a restore of the newest, run this on the server. It changes nothing.</p>
          <CodeBlock label="command" text={`keyward drill ${flags}`} />
        </>
      )}
    </Card>
  );
}
