// Runs the manual's commands as a reader would paste them.
import fs from 'node:fs';
import path from 'node:path';
import { afterTest, temporaryFolder } from './clean-up';
import { COMMAND, ON_A_TERMINAL, Server, STRETCH_ONCE } from './keyward';
import { PYTHON } from './tools';

/** The `sh` blocks of a page, by the heading above them. */
export function blocksOf(page) {
  const blocks = {};
  let heading;
  for (const [, title, block] of fs.readFileSync(page, 'utf8').matchAll(/^#+ (.*)|^```sh\n([^]*?)^```/gm)) {
    if (title) heading = title;
    else (blocks[heading] ??= []).push(block);
  }
  return blocks;
}

/** Starts a shell that stops at the first failure. Its `keyward` is the built one, and starts on a free port. */
export function paste(keyward, script, { env, input, onTerminal } = {}) {
  const bin = temporaryFolder();
  const shim = `#!/bin/sh\n[ "$1" != start ] || set -- "$@" --port 0\nexec "$NODE" --require "$PRELOAD" "$COMMAND" "$@"\n`;
  fs.writeFileSync(path.join(bin, 'keyward'), shim, { mode: 0o755 });
  const PATH = `${bin}${path.delimiter}${process.env.PATH}`;
  const options = {
    ...keyward.options({ PATH, NODE: process.execPath, PRELOAD: STRETCH_ONCE, COMMAND, ...env }),
    detached: true,
  };
  // Without the `exit`, the last command replaces the shell, and hangs up on itself when it closes the terminal.
  const [program, ...args] = [
    ...(onTerminal ? [PYTHON, '-c', ON_A_TERMINAL] : []),
    'bash',
    '--norc',
    '-euc',
    `${script}\nexit`,
  ];
  const shell = new Server(program, args, options);
  if (!onTerminal) shell.child.stdin.end(input);
  // A server that the shell has started would outlive it.
  afterTest(() => {
    if (shell.child.exitCode === null && shell.child.signalCode === null) process.kill(-shell.child.pid, 'SIGKILL');
  });
  return shell;
}

/** For commands that end with `keyward start`. */
export async function untilServing(shell, { adminKey }) {
  const [, url] = await shell.waitFor(/"listening":"(.*?)"/);
  return Object.assign(shell, { url, adminKey });
}
