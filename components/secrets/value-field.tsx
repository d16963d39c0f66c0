import type { ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { AreaField } from '@/components/ui/fields';
import { edgeDoubts } from '@/lib/base/text';
import { applyEdit, asShown, splice } from './exact-text';

function hintFor(value: string): string {
  const [edge] = edgeDoubts(value);
  if (edge) return `It ${edge}, which is kept.`;
  if (/^\s|\s$/.test(value)) return 'It starts or ends with a space or a line end, which is kept.';
  return value.includes('\r') ? 'It has Windows line ends, which are kept.' : 'Kept exactly as it is, up to 256 KiB.';
}

export function ValueField({ value, onChange }: { value: string; onChange: (value: string) => void }): ReactNode {
  return (
    <AreaField
      name="value"
      label="Value"
      rows={5}
      hint={hintFor(value)}
      value={asShown(value)}
      onChange={(event) => onChange(applyEdit(value, event.target.value))}
      onPaste={(event) => {
        const area = event.currentTarget;
        const { selectionStart: from, selectionEnd: to } = area;
        const pasted = event.clipboardData.getData('text/plain');
        if (!(value + pasted).includes('\r')) return;
        event.preventDefault();
        flushSync(() => onChange(splice(value, from, to, pasted)));
        area.selectionStart = area.selectionEnd = from + asShown(pasted).length;
      }}
    />
  );
}
