import { useRef, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { toast } from '@/components/ui/toast';
import { isKeywardError } from '@/lib/base/errors';
import { decodeExactly } from '@/lib/base/decode';
import { LIMITS } from '@/lib/pure/schemas/limits';

/** For a key, a certificate or a service-account file that is one value. */
export function ValueFromFile({ onRead }: { onRead: (value: string) => void }): ReactNode {
  const input = useRef<HTMLInputElement>(null);

  async function read(file: File): Promise<void> {
    if (file.size > LIMITS.valueBytes) return toast('A value is limited to 256 KiB, and the file is larger.', 'bad');
    if (file.size === 0) return toast('The file is empty.', 'bad');
    try {
      onRead(decodeExactly(new Uint8Array(await file.arrayBuffer()), 'The file'));
    } catch (error) {
      toast(isKeywardError(error) ? error.message : 'The file could not be read. Choose it again.', 'bad');
    }
  }

  return (
    <>
      <Button variant="quiet" onClick={() => input.current?.click()}>
        From a file
      </Button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) void read(target.files[0]);
          target.value = '';
        }}
      />
    </>
  );
}
