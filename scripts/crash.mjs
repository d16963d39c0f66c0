// `npm run test:crash -- [ROUNDS] [DATABASE]` spreads that many kills over the five kinds of work of the crash test.
import { attempt } from './lib/run.mjs';
import { build, install } from './lib/set-up.mjs';

const [rounds = '200', database = 'sqlite'] = process.argv.slice(2);
await install(build);
const args = ['node_modules/vitest/vitest.mjs', 'run', '--project', database, 'test/databases/crash.test.ts'];
process.exitCode =
  attempt(process.execPath, args, { stdio: 'inherit', env: { ...process.env, CRASH_ROUNDS: rounds } }).status ?? 1;
