import fs from 'node:fs';
import path from 'node:path';
import { attempt } from './errors';
import { isRunning, thisMachine } from './machine';
import { HOUR, MINUTE } from './time';

/** How long a file that is being written can lie untouched. */
const LONGEST_PAUSE = { tmp: MINUTE, partial: HOUR };
type Ending = keyof typeof LONGEST_PAUSE;

const NAME = /^(?<file>.+)\.(?<pid>\d+)-(?<machine>[0-9a-f]{8})-[0-9a-f]{8}\.(?<ending>\w+)$/;

/** Loaded on demand: `keyward run` reads files too, and starts sooner without it. */
const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto');

const machineTag = (): string => crypto().hash('sha256', thisMachine()).slice(0, 8);

/** A name for a file until it is complete. It tells which process is writing it. */
export function temporaryName(file: string, ending: Ending): string {
  return `${file}.${process.pid}-${machineTag()}-${crypto().randomBytes(4).toString('hex')}.${ending}`;
}

/** What killed processes have left in a folder. `isOurs` gets the name that a file was to have, and its path. */
export function findLeftovers(
  folder: string,
  ending: Ending,
  isOurs: (name: string, leftover: string) => boolean = () => true,
): string[] {
  function isLeftover(name: string): boolean {
    const { file, pid, machine, ending: found } = NAME.exec(name)?.groups ?? {};
    if (!file || found !== ending || !isOurs(file, path.join(folder, name))) return false;
    if (machine === machineTag()) return !isRunning(Number(pid));
    return Date.now() - fs.lstatSync(path.join(folder, name)).mtimeMs > LONGEST_PAUSE[ending];
  }
  const names = attempt(() => fs.readdirSync(folder)) ?? [];
  return names.filter((name) => attempt(() => isLeftover(name))).map((name) => path.join(folder, name));
}

/** Tidying up never stops a command, as it would on a read-only disk. */
export function tidyAway(...files: string[]): void {
  for (const file of files) attempt(() => fs.rmSync(file, { force: true, recursive: true }));
}
