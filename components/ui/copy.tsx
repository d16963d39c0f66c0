'use client';

import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from './button';
import { toast } from './toast';

/** On plain HTTP there is no `navigator.clipboard`. The copy event takes the text as it is, line ends included. */
function copyByCommand(text: string): boolean {
  let copied = false;
  function supply(event: ClipboardEvent): void {
    event.preventDefault();
    event.clipboardData?.setData('text/plain', text);
    copied = event.clipboardData !== null;
  }
  document.addEventListener('copy', supply);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Nothing else works outside a secure context.
  document.execCommand('copy');
  document.removeEventListener('copy', supply);
  return copied;
}

export async function copyText(text: string, what: string): Promise<boolean> {
  let copied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    copied = copyByCommand(text);
  }
  if (copied) toast(`Copied ${what}.`);
  else toast(`The browser did not allow copying ${what}. Select it and copy it by hand.`, 'bad');
  return copied;
}

export function CodeBlock({
  text,
  label,
  onCopied,
}: {
  text: string;
  label: string;
  onCopied?: () => void;
}): ReactNode {
  return (
    <div className="bg-canvas flex items-start rounded-md border p-1">
      <code onCopy={onCopied} className="min-w-0 flex-1 px-2 py-1.5 break-all whitespace-pre-wrap">
        {text}
      </code>
      <Button
        variant="quiet"
        aria-label={`Copy the ${label}`}
        onClick={() => void copyText(text, `the ${label}`).then((copied) => copied && onCopied?.())}
      >
        <Copy />
      </Button>
    </div>
  );
}
