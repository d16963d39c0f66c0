#!/usr/bin/env node
import { runProgram } from '@/lib/doors/cli/program';
import { addRemoteCommands } from '@/lib/doors/cli/remote-commands';

// Each part is loaded only for the commands that need it, so that the others begin quickly.
await runProgram(addRemoteCommands, async () => {
  const { addOperatorCommands } = await import('@/lib/doors/cli/operator/operator-commands');
  return (program) => addOperatorCommands(program, async (options) => (await import('./start')).start(options));
});
