import type { ReactNode } from 'react';
import { Choice } from '@/components/ui/fields';
import { Badge, Notice } from '@/components/ui/notice';
import { someNames } from '@/lib/base/text';
import type { FilesPlan } from '@/lib/pure/schemas/file-imports';
import { ImportLists } from './import-lists';
import { PreviewHeading } from './import-preview';

function Part({ files, to, children }: { files: string[]; to: ReactNode; children: ReactNode }): ReactNode {
  return (
    <section aria-label={files.join(' + ')} className="grid grid-cols-1 gap-3 border-t pt-4">
      <h3 className="font-medium wrap-anywhere">
        <code>{files.join(' + ')}</code> → {to}
      </h3>
      {children}
    </section>
  );
}

/** The one plan for several files, with the choices that it offers. */
export function FilesPlanView({ plan: { environments, personal, skipped } }: { plan: FilesPlan }): ReactNode {
  const offered = (kind: 'templates' | 'settings'): string[] => [
    ...new Set(environments.flatMap((one) => one[kind] ?? [])),
  ];
  const keepsTemplates = environments.some(({ untemplated, templates }) =>
    untemplated?.some((name) => templates?.includes(name)),
  );
  return (
    <>
      <PreviewHeading />
      {skipped.length > 0 && (
        <Notice>
          <ul aria-label="Skipped" className="grid grid-cols-1 gap-1 wrap-anywhere">
            {skipped.map(({ file, reason }, index) => (
              <li key={index}>
                <code>{file}</code> is skipped. {reason}
              </li>
            ))}
          </ul>
        </Notice>
      )}
      {environments.map((one) => (
        <Part
          key={one.client}
          files={one.files}
          to={
            <>
              {one.client} {one.created && <Badge tone="accent">New client</Badge>}
            </>
          }
        >
          <ImportLists result={one} />
          {one.lacks.length > 0 && (
            <p className="text-muted">
              In <code>.env</code>, and not copied here: {someNames(one.lacks)}.
            </p>
          )}
        </Part>
      ))}
      {personal.map((one) => (
        <Part key={one.client} files={one.files} to={`your personal values in ${one.client}, if you tick that below`}>
          <ImportLists result={one} />
        </Part>
      ))}
      {personal.length > 0 && (
        <Choice
          name="personal"
          label="Store the local values as my personal values"
          hint="Only you get them, in the place of the shared ones."
        />
      )}
      {offered('templates').length > 0 && (
        <Choice
          name="templates"
          label="Fill in ${NAME} when they are read"
          defaultChecked={keepsTemplates}
          hint={`These become templates: ${someNames(offered('templates'))}.${keepsTemplates ? ' Without the tick, those that are templates now become plain text.' : ''}`}
        />
      )}
      {offered('settings').length > 0 && (
        <Choice
          name="settings"
          label="Mark the settings as not sensitive"
          hint={`These need no change after a leak: ${someNames(offered('settings'))}.`}
        />
      )}
    </>
  );
}
