import type { ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/copy';
import { Card, Facts } from '@/components/ui/page';
import { Time } from '@/components/ui/time';
import { shellWord } from '@/lib/base/text';
import type { Installation } from '@/lib/operations/overview/get-installation';

export function Backups({ installation: { lastBackupAt, dataDir } }: { installation: Installation }): ReactNode {
  return (
    <Card
      title="Backups"
      description="Run this on the server. The file and the master key are all that a restore needs."
      padded
    >
      <CodeBlock
        label="command"
        text={`keyward backup "keyward-$(date +%F).backup" --data-dir ${shellWord(dataDir)}`}
      />
      <Facts facts={{ 'Last backup': <Time value={lastBackupAt} otherwise="None has been made" /> }} />
    </Card>
  );
}
