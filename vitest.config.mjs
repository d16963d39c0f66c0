import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { available } from './test/support/tools.ts';

const EVERYTHING = ['{lib,components,test}/**/*.test.ts'];
/** These count the work of code that their process has not loaded before. */
const IN_A_NEW_PROCESS = ['lib/pure/formats/growth.test.ts'];
/** The tests whose outcome could depend on the database. */
const ON_EVERY_DATABASE = [
  'lib/store/{,db/,keyring/}*.test.ts',
  'lib/operations/*/*.test.ts',
  'test/databases/*.test.ts',
];

const project = (dialect, include, more) => ({
  extends: true,
  test: { name: dialect, include, env: { TEST_DIALECT: dialect }, globalSetup: 'test/support/migrated.ts', ...more },
});
const servers = ['postgresql', 'mysql'].filter((dialect) =>
  available(dialect, process.env[`TEST_${dialect.toUpperCase()}_URL`]),
);

/** Within a project, the files that run the command come first. They are slow, and one of them alone would end the run. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isQuick = ({ moduleId }) => !moduleId.startsWith(`${import.meta.dirname}/test/`);
    return (await super.sort(files)).sort(
      (one, other) => one.project.name.localeCompare(other.project.name) || isQuick(one) - isQuick(other),
    );
  }
}

export default defineConfig({
  resolve: {
    alias: { '@': import.meta.dirname, 'better-sqlite3': `${import.meta.dirname}/lib/store/db/sqlite-driver.ts` },
  },
  test: {
    // A zone that is not UTC, and not by whole hours, shows up any time that is stored as local time.
    env: { TZ: 'Asia/Kathmandu' },
    // So that the alias reaches it, as in the build.
    server: { deps: { inline: ['@prisma/adapter-better-sqlite3'] } },
    globalSetup: 'test/support/share-set-up.ts',
    setupFiles: ['test/support/set-up.ts'],
    tags: [{ name: 'quick', description: 'Of the tests in test/, those that npm test runs: one for each feature.' }],
    testTimeout: 180_000,
    hookTimeout: 60_000,
    maxWorkers: availableParallelism(),
    sequence: { sequencer: SlowFirst },
    // Loading and warming up the source takes longer than the tests of most files.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 40_000 } },
    projects: [
      project('sqlite', EVERYTHING, { exclude: IN_A_NEW_PROCESS }),
      { extends: true, test: { name: 'counted', include: IN_A_NEW_PROCESS, isolate: true } },
      ...servers.map((dialect) => project(dialect, ON_EVERY_DATABASE)),
    ],
  },
});
