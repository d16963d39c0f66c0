import { Command } from 'commander';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { afterTest } from '@/test/support/clean-up';
import { addRunCommand } from './run-command';
import { readPlainRun } from './run-quickly';

function byCommander(args) {
  const program = new Command()
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeErr() {} });
  addRunCommand(program);
  const [command] = program.commands;
  command.action(() => {});
  program.parse(args, { from: 'user' });
  return { words: command.args, options: command.opts() };
}

test('whatever the quick way reads, commander reads the same', () => {
  vi.stubEnv('KEYWARD_URL', 'from the environment');
  afterTest(() => vi.unstubAllEnvs());
  const flags = [
    '--url',
    '--key-file',
    '--trust',
    '--files',
    '--watch',
    '--keep',
    '--allow',
    '--fallback',
    '--fallback-hours',
  ];
  const word = fc.constantFrom(...flags, '--', '--url=x', '--nonsense', '-', '', 'app', 'A', 'B', 'A', 'B', '3');
  const words = fc.array(word, { maxLength: 6 });
  let read = 0;
  fc.assert(
    fc.property(words, words, (before, after) => {
      const args = ['run', ...before, '--', ...after];
      const plain = readPlainRun(args, process.env);
      if (plain && ++read) expect(plain).toEqual(byCommander(args));
    }),
    { numRuns: 1500 },
  );
  expect(read).toBeGreaterThan(300);
  expect(
    [
      ['run', '--help', '--'],
      ['run', 'app', 'true'],
      ['keys', '--'],
    ].map((args) => readPlainRun(args, {})),
  ).toEqual([undefined, undefined, undefined]);
});
