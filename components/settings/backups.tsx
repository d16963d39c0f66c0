import type { ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/copy';
import { Badge, Notice } from '@/components/ui/notice';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { plural, shellWord } from '@/lib/base/text';
import type { ScheduledBackups } from '@/lib/operations/backup/backup-status';
import type { Installation } from '@/lib/operations/overview/get-installation';

const SHOWN = 50;

const sizeOf = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

function Scheduled({
  scheduled: { folder, everyHours, keep, files, problem, missed },
}: {
  scheduled: ScheduledBackups;
}): ReactNode {
  const trouble = problem ?? (missed ? 'A backup is over an hour late.' : !files && 'The folder does not answer.');
  return (
    <Card
      anchor="backups"
      title="Backups"
      description="Each is read back, and every envelope in it decrypted, before the oldest is removed."
      padded
    >
      {trouble && <Notice tone="bad">{trouble}</Notice>}
      <Facts
        facts={{
          Folder: <code>{folder}</code>,
          Schedule: `Every ${plural(everyHours, 'hour')}, keeping ${keep}`,
          Files: files?.length === 0 && 'None yet',
        }}
      />
      {files && files.length > 0 && (
        <ul aria-label="Backup files" className="divide-y rounded-lg border">
          {files.slice(0, SHOWN).map(({ name, madeAt, bytes, flawed }) => (
            <li key={name} className="flex flex-wrap items-center gap-x-3 gap-y-1 px-3 py-2">
              <code className="min-w-0 flex-1 basis-80 break-all">{name}</code>
              <span className="text-muted">
                <Time value={madeAt} /> · {sizeOf(bytes)}
              </span>
              <Badge tone={flawed ? 'bad' : 'good'}>{flawed ? 'Flawed' : 'Checked'}</Badge>
            </li>
          ))}
          {files.length > SHOWN && (
            <li className="text-muted px-3 py-2">And {plural(files.length - SHOWN, 'older one')}</li>
          )}
        </ul>
      )}
    </Card>
  );
}

export function Backups({
  installation: { lastBackupAt, dataDir },
  scheduled,
}: {
  installation: Installation;
  scheduled?: ScheduledBackups;
}): ReactNode {
  if (scheduled) return <Scheduled scheduled={scheduled} />;
  const where = `--data-dir ${shellWord(dataDir)}`;
  return (
    <Card
      anchor="backups"
      title="Backups"
      description="Run this on the server. The file and the master key are all that a restore needs."
      padded
    >
      <CodeBlock label="command" text={`keyward backup "keyward-$(date +%F).backup" ${where}`} />
      <p>For one every day, name a folder and restart:</p>
      <CodeBlock label="setting" text={`keyward config set backup.folder /var/backups/keyward ${where}`} />
      <Facts facts={{ 'Last backup': <Time value={lastBackupAt} otherwise="None has been made" /> }} />
    </Card>
  );
}
