// The commands of `keyward.mjs`, which the server hands out.
import { addRemoteAuditCommands } from './audit-export';
import { runProgram } from './program';
import { addRemoteCommands } from './remote-commands';
import { addResumeCommand } from './resume-command';

// The package has its own form of the last two, which can also work on a data directory.
void runProgram((program) => {
  for (const add of [addRemoteCommands, addRemoteAuditCommands, addResumeCommand]) add(program);
});
