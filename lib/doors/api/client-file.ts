import path from 'node:path';
import { readBytes } from '@/lib/base/files';
import { sha256Hex } from '@/lib/pure/crypto/hash';

/** The remote commands as one file. */
export interface ClientFile {
  text: string;
  sha256: string;
}

/** Read once, so that the checksum on a page is that of the file served, even while an upgrade replaces it on disk. */
export function readClientFile(packageDir: string): ClientFile {
  const text = readBytes(path.join(packageDir, 'dist', 'keyward.mjs')).toString();
  return { text, sha256: sha256Hex(text) };
}
