import { useEffect, useRef, type ReactNode } from 'react';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { ImportLists } from './import-lists';

export function PreviewHeading({ source, set }: Pick<ImportResult, 'source' | 'set'>): ReactNode {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);
  return (
    <div>
      <h2 ref={heading} tabIndex={-1} className="font-semibold outline-none">
        Preview
      </h2>
      <p className="text-muted">
        {source && (
          <span className="text-ink">
            Read as {source}
            {set && (
              <>
                {' '}
                (<code>{set}</code>)
              </>
            )}
            .{' '}
          </span>
        )}
        Nothing has been saved yet.
      </p>
    </div>
  );
}

export function ImportPreview({ result }: { result: ImportResult }): ReactNode {
  return (
    <>
      <PreviewHeading source={result.source} set={result.set} />
      <ImportLists result={result} />
    </>
  );
}
