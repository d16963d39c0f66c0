import fs from 'node:fs';
import { readText, replaceFile, replaceKeepingMode } from '@/lib/base/files';
import type { Places } from './places';

/** Completes a `replaceFiles` that was interrupted. */
export function finishReplacingFiles({ nextFiles }: Places): void {
  if (!fs.existsSync(nextFiles)) return;
  for (const [file, content] of Object.entries(JSON.parse(readText(nextFiles)) as Record<string, string>))
    replaceKeepingMode(file, content);
  fs.rmSync(nextFiles, { force: true });
}

/** Replaces several files as one: once the list of new contents is on disk, any later command finishes the job. */
export function replaceFiles(places: Places, contents: Record<string, string>): void {
  replaceFile(places.nextFiles, JSON.stringify(contents));
  finishReplacingFiles(places);
}
