import { FileUp } from 'lucide-react';
import type { DOMAttributes, ReactNode } from 'react';

type OnFiles = (files: File[]) => void;

/** For the element around a form, so that a drop beside the target does not open the file in the browser. */
export const takingDrops = (onFiles: OnFiles): DOMAttributes<HTMLElement> => ({
  onDragOver: (event) => event.preventDefault(),
  onDrop(event) {
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    onFiles([...event.dataTransfer.files]);
  },
});

export function FileTarget({ label, onFiles }: { label: string; onFiles: OnFiles }): ReactNode {
  return (
    <label className="border-edge hover:bg-canvas has-focus-visible:outline-accent grid cursor-pointer justify-items-center gap-1 rounded-lg border border-dashed p-6 text-center has-focus-visible:outline-2">
      <FileUp className="text-muted size-5" />
      <span className="font-medium wrap-anywhere">{label}</span>
      <input
        type="file"
        multiple
        className="sr-only"
        onClick={(event) => (event.currentTarget.value = '')}
        onChange={(event) => onFiles([...(event.target.files ?? [])])}
      />
    </label>
  );
}
