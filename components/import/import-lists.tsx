import type { ReactNode } from 'react';
import { Badge, Notice } from '@/components/ui/notice';
import { describeLosses, someNames } from '@/lib/base/text';
import type { ImportResult } from '@/lib/pure/schemas/secrets';

const KINDS = [
  ['added', 'good'],
  ['changed', 'warn'],
  ['unchanged', 'neutral'],
] as const;
const LISTED = 300;

/** What an import does to one client. Names only: no value comes back from the server. */
export function ImportLists({ result }: { result: Omit<ImportResult, 'comparedWith'> }): ReactNode {
  // Those that can stay templates are ticked below, and warn there.
  const untemplated = result.untemplated?.filter((name) => !result.templates?.includes(name));
  return (
    <>
      {describeLosses({ ...result, untemplated }).map((loss) => (
        <Notice key={loss} tone="warn">
          {loss}
        </Notice>
      ))}
      {result.warnings.length > 0 && (
        <Notice tone="warn">
          <ul aria-label="Warnings" className="grid grid-cols-1 gap-1">
            {result.warnings.map(({ file, name, line, message }, index) => (
              <li key={index}>
                {file && `${file}: `}
                {name ? (
                  <>
                    <code>{name}</code>, line
                  </>
                ) : (
                  'Line'
                )}{' '}
                {line}: {message}
              </li>
            ))}
          </ul>
        </Notice>
      )}
      <div className="grid grid-cols-1 gap-4 md:grid-cols-3">
        {KINDS.map(([kind, tone]) => (
          <div key={kind} className="rounded-lg border p-3">
            <Badge tone={tone}>
              {result[kind].length} {kind}
            </Badge>
            <ul aria-label={kind} className="mt-2 grid grid-cols-1 gap-1">
              {result[kind].slice(0, LISTED).map((name) => (
                <li key={name}>
                  <code>{name}</code>
                </li>
              ))}
              {result[kind].length > LISTED && <li className="text-muted">and {result[kind].length - LISTED} more</li>}
            </ul>
          </div>
        ))}
      </div>
      {result.references && (
        <p className="text-muted">References that become templates: {someNames(result.references)}.</p>
      )}
      {result.notes && <p className="text-muted">These get their note from the file: {someNames(result.notes)}.</p>}
    </>
  );
}
