import type { ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/copy';
import { shellWord } from '@/lib/base/text';
import type { Site } from '@/lib/store/store';

export type SitePaths = Pick<Site, 'dataDir' | 'flags' | 'masterKeyOrigin'>;

/** The commands for this very installation. */
export function OfflineSteps({ site: { dataDir, flags, masterKeyOrigin } }: { site: SitePaths }): ReactNode {
  const owned = masterKeyOrigin.replaceAll('\\', '/') === `${dataDir.replaceAll('\\', '/')}/.enckey`;
  const rotate = `keyward rotate-key ${flags}${owned ? '' : ' --new-key-file new-master.key'}`;
  const steps: [text: string, command?: string][] = [
    ['Stop every Keyward server that uses this database.'],
    [
      'Make a backup. If the server gets its key from a command, give each command that flag too.',
      `keyward backup before-rotation.backup ${flags}`,
    ],
    owned
      ? [
          'Keep the old master key for now. Every backup so far needs it.',
          `install -m 600 ${shellWord(masterKeyOrigin)} old-master.key`,
        ]
      : [
          'Make the new master key. Keep a copy of the old one for now, since every backup so far needs it.',
          '(umask 077; openssl rand -hex 32 > new-master.key)',
        ],
    ['Make a dry run. It checks everything and changes nothing.', `${rotate} --dry-run`],
    ['Replace the key. It is all or nothing, and it signs everyone out. API keys keep working.', rotate],
    [owned ? `Back up the new key in ${masterKeyOrigin}.` : `Put the new key in ${masterKeyOrigin}, and back it up.`],
    [
      'See that a backup under the new key can be restored, and start the servers.',
      `keyward backup after-rotation.backup ${flags} && keyward drill after-rotation.backup ${flags}`,
    ],
    ['Only then delete the older backups, which the exposed key still opens, and last the old key.'],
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
