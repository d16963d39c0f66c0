import { useEffect, useRef, type ReactNode } from 'react';
import { Badge, Notice } from '@/components/ui/notice';
import { describeLosses } from '@/lib/base/text';
import type { ImportResult } from '@/lib/pure/schemas/secrets';

const KINDS = [
  ['added', 'good'],
  ['changed', 'warn'],
  ['unchanged', 'neutral'],
] as const;
const LISTED = 300;

/** Names only. No value comes back from the server. */
export function ImportPreview({ result }: { result: ImportResult }): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  // Those that can stay templates are ticked below, and warn there.
  const untemplated = result.untemplated?.filter((name) => !result.templates?.includes(name));
  return (
    <>
      <div>
        <h2 ref={heading} tabIndex={-1} className="font-semibold outline-none">
          Preview
        </h2>
        <p className="text-muted">
          {result.source && (
            <span className="text-ink">
              Read as {result.source}
              {result.set && (
                <>
                  {' '}
                  (<code>{result.set}</code>)
                </>
              )}
              .{' '}
            </span>
          )}
          Nothing has been saved yet.
        </p>
      </div>
      {describeLosses({ untemplated, overriding: result.overriding }).map((loss) => (
        <Notice key={loss} tone="warn">
          {loss}
        </Notice>
      ))}
      {result.warnings.length > 0 && (
        <Notice tone="warn">
          <ul aria-label="Warnings" className="grid grid-cols-1 gap-1">
            {result.warnings.map(({ name, line, message }, index) => (
              <li key={index}>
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
    </>
  );
}
