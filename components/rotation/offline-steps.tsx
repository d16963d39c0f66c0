import type { ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/copy';
import { shellWord } from '@/lib/base/text';

export interface SitePaths {
  dataDir: string;
  configFile: string | null;
  masterKeyOrigin: string;
}

/** The commands for this very installation. */
export function OfflineSteps({ site: { dataDir, configFile, masterKeyOrigin } }: { site: SitePaths }): ReactNode {
  const inDataDir = (file: string, name: string): boolean =>
    file.replaceAll('\\', '/') === `${dataDir.replaceAll('\\', '/')}/${name}`;
  const owned = inDataDir(masterKeyOrigin, '.enckey');
  const where = `--data-dir ${shellWord(dataDir)}${configFile && !inDataDir(configFile, 'keyward.json') ? ` --config ${shellWord(configFile)}` : ''}`;
  const rotate = `keyward rotate-key ${where}${owned ? '' : ' --new-key-file new-master.key'}`;
  const steps: [text: string, command?: string][] = [
    ['Stop every Keyward server that uses this database.'],
    [
      'Make a backup. Give each command the key and passphrase flags with which you start the server.',
      `keyward backup before-rotation.backup ${where}`,
    ],
    ...(owned
      ? []
      : [['Make the new master key.', '(umask 077; openssl rand -hex 32 > new-master.key)'] as [string, string]]),
    ['Make a dry run. It checks everything and changes nothing.', `${rotate} --dry-run`],
    ['Replace the key. It is all or nothing, and it signs everyone out. API keys keep working.', rotate],
    [
      owned
        ? `Back up the new key in ${masterKeyOrigin}, and start the servers.`
        : `Put the new key in ${masterKeyOrigin}, and start the servers.`,
    ],
    ['Make a new backup and delete the older ones, which the exposed key still opens.'],
  ];
  return (
    <>
      <p>The master key opens every data key, so a new data key alone would not help. Replace it on the server:</p>
      <ol aria-label="Offline steps" className="grid list-decimal grid-cols-1 gap-3 pl-5">
        {steps.map(([text, command], index) => (
          <li key={text} className="space-y-1.5 pl-1">
            <p>{text}</p>
            {command && <CodeBlock label={`command of step ${index + 1}`} text={command} />}
          </li>
        ))}
      </ol>
    </>
  );
}
