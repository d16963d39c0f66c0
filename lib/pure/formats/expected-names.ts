import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { SECRET_NAME, SECRET_NAME_RULE } from '@/lib/pure/schemas/limits';
import { endOfLine, matchAt, withLineFeeds } from './lines';
import { readEnv, type Statement } from './read-env';
import { badLine } from './refusals';

const ALONE = /(?:export[ \t]+)?([A-Z_][A-Z\d_]*):?[^\S\n]*(?:#[^\n]*)?(?=\n|$)/y;

/** An example often has a name alone on its line. */
const nameAlone: Statement = {
  starts: ALONE,
  read: (text, at) => ({ name: matchAt(ALONE, text, at)?.[1], value: '', end: endOfLine(text, at) }),
};

/** The names of an example file such as `.env.example`. Its values are dropped. */
export function namesInExample(text: string, file: string): string[] {
  const names = new Set<string>();
  function add(name: string, _value: string, line: number): void {
    if (!SECRET_NAME.test(name)) throw badLine(line, `the name is not allowed. ${SECRET_NAME_RULE}`);
    names.add(name);
  }
  try {
    readEnv({ add, warn() {} }, withLineFeeds(text), [['', nameAlone]]);
  } catch (error) {
    if (!isKeywardError(error)) throw error;
    throw new KeywardError('invalid_input', `${file}: ${error.message.replace(' Nothing was imported.', '')}`);
  }
  if (names.size === 0) throw new KeywardError('invalid_input', `${file} has no names, so there is nothing to check.`);
  return [...names];
}
