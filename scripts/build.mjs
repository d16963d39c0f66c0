import { build, markInstalled } from './lib/set-up.mjs';

// npm runs this as `prepare` at the end of an install, which `npm start` then need not repeat.
if (['ci', 'install'].includes(process.env.npm_command)) markInstalled();
await build();
