// The commands of `keyward.mjs`, which the server hands out.
import { runProgram } from './program';

void runProgram();
