import { KeywardError } from '@/lib/base/errors';
import { decodeExactly } from '@/lib/base/decode';
import { edgeDoubts } from '@/lib/base/text';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { warn } from './output';
import { askHidden, askOnTerminal, isYes, readStandardInput } from './terminal';

export interface ValueFlags {
  exact?: boolean;
  yes?: boolean;
}

/** Without what `echo` and PowerShell put around one line. In a text of several, every byte may count. */
const asMeant = (text: string): string => /^\ufeff*([^\r\n]*)(?:[\r\n]\s*)?$/.exec(text)?.[1] ?? text;

async function confirmEmpty(name: string, value: string): Promise<void> {
  const problem = `The value is empty${value && ' but for white space'}. If it came from a command, that may have failed.`;
  if (isYes(await askOnTerminal(`${problem} Store it as ${name} all the same? [y/N] `))) return;
  throw new KeywardError('refused', `${problem} Nothing was changed. Add --yes to store an empty value.`);
}

export async function readValuePlaintext(name: string, { exact, yes }: ValueFlags): Promise<string> {
  const given = askHidden
    ? await askHidden(`Value of ${name}: `)
    : decodeExactly(await readStandardInput(LIMITS.valueBytes, 'A value is limited to 256 KiB.'), 'Standard input');
  const value = exact ? given : asMeant(given);
  if (!yes && !value.trim()) await confirmEmpty(name, value);
  if (exact) return value;
  for (const edge of edgeDoubts(value)) warn(`the value ${edge}, which is kept in a text of several lines.`);
  // cmd.exe's echo adds the space before the pipe, but a password may end in one.
  if (/^.*[ \t]$/.test(value)) warn('the value ends in a space, which is kept.');
  return value;
}
