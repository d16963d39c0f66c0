// Preloaded into the command. It kills the process at the point in KILL_AT_POINT, and first says that it was hit.
const { subscribe } = require('node:diagnostics_channel');
const { writeSync } = require('node:fs');

subscribe('keyward:point', (point) => {
  if (point !== process.env.KILL_AT_POINT) return;
  writeSync(2, `Killed at ${point}.\n`);
  process.kill(process.pid, 'SIGKILL');
});
