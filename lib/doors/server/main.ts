#!/usr/bin/env node
import { runProgram } from '@/lib/doors/cli/program';

// Each part is loaded only for the commands that need it, so that the others begin quickly.
await runProgram(async () => {
  const { addOperatorCommands } = await import('@/lib/doors/cli/operator/operator-commands');
  return (program) => addOperatorCommands(program, async (options) => (await import('./start')).start(options));
});
