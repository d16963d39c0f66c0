import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { ignore } from '@/lib/base/async';
import { attempt } from '@/lib/base/errors';
import { allTold } from '../output';
import type { Ending } from './start-program';

const DUMPS_CORE = /^SIG(QUIT|ABRT|SEGV|BUS|FPE|ILL|TRAP|SYS|XCPU|XFSZ)$/;

/** A core dump of this process would hold the key, and take the place of the program's own. */
function forbidCoreDump(): void {
  attempt(() => fs.writeFileSync('/proc/self/coredump_filter', '0'));
  spawnSync('prlimit', ['--pid', String(process.pid), '--core=0'], { stdio: 'ignore' });
}

/**
 * Ends this process by the signal that ended the program, since a shell goes on with its script after any status. It
 * returns the status to end with otherwise, as on Windows, or as PID 1, which no signal of its own can end.
 */
export async function endLike(ending: Ending): Promise<number> {
  if (typeof ending === 'number') return ending;
  await allTold();
  if (process.platform !== 'win32') {
    if (DUMPS_CORE.test(ending)) forbidCoreDump();
    // Losing its last listener gives a signal the system's own handling, also one that Node ignores or uses.
    attempt(() => process.on(ending, ignore).removeAllListeners(ending));
    process.kill(process.pid, ending);
  }
  return 128 + os.constants.signals[ending];
}
