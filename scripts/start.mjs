import { build, install } from './lib/set-up.mjs';

await install(build);
// In this process, so that signals reach the server.
process.argv.splice(2, 0, 'start');
await import('../dist/keyward.js');
