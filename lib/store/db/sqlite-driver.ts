import { createRequire } from 'node:module';
import type Driver from 'better-sqlite3-node20';
import { codeOf, KeywardError } from '@/lib/base/errors';

export type SqliteHandle = Driver.Database;
export type SqliteStatement = Driver.Statement;

/** Driver 13 crashes Node 20. Driver 12 needs an install script, and can abort Node 24 when that compiled it. */
const [PACKAGE, ADVICE] =
  parseInt(process.versions.node) >= 22
    ? [
        'better-sqlite3',
        'Install Keyward again with this Node, with --ignore-scripts and with its optional dependencies.',
      ]
    : [
        'better-sqlite3-node20',
        'Use Node 22 or later. Or install Keyward again with a C++ compiler at hand, and let npm run the install script of better-sqlite3-multiple-ciphers.',
      ];

/**
 * Opens a file with the driver for this Node, which is loaded only then. The build gives Prisma's adapter this module in
 * place of `better-sqlite3`, so it is the default export, and a function that works with `new` too.
 */
export default function openWithDriver(file: string, options?: Driver.Options): SqliteHandle {
  try {
    return new (createRequire(import.meta.url)(PACKAGE) as typeof Driver)(file, options);
  } catch (cause) {
    const isMissing =
      ['MODULE_NOT_FOUND', 'ERR_DLOPEN_FAILED'].includes(codeOf(cause) ?? '') ||
      (cause as Error).message.includes('bindings file');
    if (!isMissing) throw cause;
    throw new KeywardError('refused', `No SQLite driver is installed for Node ${process.versions.node}. ${ADVICE}`, {
      cause,
    });
  }
}
