import type { ReactNode } from 'react';
import { Backups } from '@/components/settings/backups';
import { KeyCustody } from '@/components/settings/key-custody';
import { Notice } from '@/components/ui/notice';
import { Card, Facts, PageHeader } from '@/components/ui/page';
import { plural } from '@/lib/base/text';
import { requireUser } from '@/lib/doors/dashboard/session';
import { getBackups } from '@/lib/operations/backup/list-backups';
import { getInstallation, plainBackupWarning } from '@/lib/operations/overview/get-installation';

export const metadata = { title: 'Settings' };

export default async function SettingsPage(): Promise<ReactNode> {
  const { store, user } = await requireUser('server.view');
  const installation = await getInstallation(store, user);
  const { ratePerMinute, redisUrl, rotateEveryDays, auditRetentionDays, oidc, requireSecondFactor } = store.config;
  const plainBackup = plainBackupWarning(store);
  return (
    <>
      <PageHeader title="Settings">Where this installation keeps its keys and data.</PageHeader>
      {plainBackup && <Notice tone="bad">{plainBackup}</Notice>}
      <KeyCustody installation={installation} />
      <Backups installation={installation} flags={store.site.flags} backups={await getBackups(store, user)} />
      <Card title="Server" description="Change these in the config file, then restart." padded>
        <Facts
          facts={{
            Database: installation.database,
            'Data directory': <code>{installation.dataDir}</code>,
            'Config file': installation.configFile ? (
              <code>{installation.configFile}</code>
            ) : (
              'None, so the defaults apply'
            ),
            Running: plural(installation.servers, 'server'),
            'Rate limit': `${plural(ratePerMinute, 'request')} a minute for each key, counted ${redisUrl ? 'in Redis' : 'by each server'}`,
            Rotation: rotateEveryDays ? `Every ${plural(rotateEveryDays, 'day')}` : 'By hand',
            'Audit events': auditRetentionDays
              ? `Archived after ${plural(auditRetentionDays, 'day')}`
              : 'Never archived',
            'Second factor': requireSecondFactor ? 'Required with every password' : 'Each user’s choice',
            'Single sign-on': oidc?.issuer ?? 'Off',
          }}
        />
      </Card>
    </>
  );
}
