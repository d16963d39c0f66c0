// `run` stands before every start of a program, and loading commander and the other commands would add a third to it.
import { REMOTE_FLAGS, RUN_FLAGS } from '../flags';
import { allTold, statusAfter } from '../output';
import { run, type RunFlags } from './run';

const FLAGS = [...REMOTE_FLAGS, ...RUN_FLAGS].map(({ usage, env }) => {
  const [flag = '', value] = usage.split(' ');
  const field = flag.slice(2).replace(/-(.)/g, (_all, letter: string) => letter.toUpperCase());
  return { flag, field, env, takes: value === undefined ? 0 : value.endsWith('...>') ? Infinity : 1 };
});

/** Reads `run [CLIENT] [FLAG VALUE…] -- COMMAND…` as commander would. Anything else is left to that, errors too. */
export function readPlainRun(
  [first, ...args]: string[],
  variables: Partial<Record<string, string>>,
): { words: string[]; options: RunFlags } | undefined {
  const dashes = args.indexOf('--');
  if (first !== 'run' || dashes < 0) return undefined;
  const before = args.slice(0, dashes);
  const words: string[] = [];
  const options: Record<string, unknown> = {};
  for (const { field, env } of FLAGS) if (env && env in variables) options[field] = variables[env];
  const isValue = (): boolean => before[0]?.startsWith('-') === false;
  while (before.length > 0) {
    if (isValue()) {
      words.push(...before.splice(0, 1));
      continue;
    }
    const [word] = before.splice(0, 1);
    const known = FLAGS.find(({ flag }) => flag === word);
    if (!known || (known.takes > 0 && !isValue())) return undefined;
    const values: string[] = [];
    while (values.length < known.takes && isValue()) values.push(...before.splice(0, 1));
    const earlier = (options[known.field] ?? []) as string[];
    options[known.field] = known.takes > 1 ? [...earlier, ...values] : (values[0] ?? true);
  }
  return { words: [...words, ...args.slice(dashes + 1)], options };
}

/** Returns whether it has taken the command line on. If so, it ends the process. */
export function runQuickly(): boolean {
  const plain = readPlainRun(process.argv.slice(2), process.env);
  if (!plain) return false;
  void run(plain.words, plain.options)
    .catch(statusAfter)
    .then((status) => allTold().then(() => process.exit(status)));
  return true;
}
