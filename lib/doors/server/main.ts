#!/usr/bin/env node
import { addOperatorCommands } from '@/lib/doors/cli/operator/operator-commands';
import { runProgram } from '@/lib/doors/cli/program';

// Loaded only for `start`, so that the other commands begin quickly.
await runProgram((program) =>
  addOperatorCommands(program, async (options) => (await import('./start')).start(options)),
);
