import { useEffect, useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { CodeBlock } from '@/components/ui/copy';
import { Modal } from '@/components/ui/dialog';
import type { OneTimeText } from './dashboard-context';

/** Until the text has been copied, neither Escape, a click outside nor a reload closes it by accident. */
export function ShownOnce({
  title,
  description,
  label,
  text,
  uses = [],
  onClose,
}: OneTimeText & { onClose: () => void }): ReactNode {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (copied) return;
    const hold = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', hold);
    return () => removeEventListener('beforeunload', hold);
  }, [copied]);
  return (
    <Modal title={title} description={description} locked={!copied} onClose={onClose}>
      <CodeBlock label={label} text={text} onCopied={() => setCopied(true)} />
      {uses.map((use) => (
        <div key={use.label} className="grid grid-cols-1 gap-1.5">
          <p className="font-medium">{use.title}</p>
          <CodeBlock label={use.label} text={use.text} onCopied={() => setCopied(true)} />
        </div>
      ))}
      <Button variant={copied ? 'primary' : 'quiet'} className="justify-self-end" onClick={onClose}>
        {copied ? 'Done' : 'Close without copying'}
      </Button>
    </Modal>
  );
}
