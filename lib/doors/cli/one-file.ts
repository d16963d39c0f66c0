// The commands of `keyward.mjs`, which the server hands out.
import { runProgram } from './program';
import { addRemoteCommands } from './remote-commands';

void runProgram(addRemoteCommands);
