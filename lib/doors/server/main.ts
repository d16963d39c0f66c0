#!/usr/bin/env node
import { runProgram } from '@/lib/doors/cli/program';

// Loaded only for `start`, so that the other commands begin quickly.
const status = await runProgram(process.argv, async (options) => (await import('./start')).start(options));

// A pipe takes its output a piece at a time, and Next leaves timers behind that would keep the process alive.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
);
process.exit(status);
