import { KeywardError } from '@/lib/base/errors';
import { decodeExactly } from '@/lib/base/decode';
import { edgeDoubts } from '@/lib/base/text';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { tell } from './output';
import { askHidden, askOnTerminal, isYes, readStandardInput } from './terminal';

/** A secret's value, byte for byte, with a warning of what is likely to be there by mistake. */
export async function readValuePlaintext(name: string, mayBeEmpty: boolean): Promise<string> {
  const value = askHidden
    ? await askHidden(`Value of ${name}: `)
    : decodeExactly(await readStandardInput(LIMITS.valueBytes, 'A value is limited to 256 KiB.'), 'Standard input');
  for (const edge of edgeDoubts(value)) {
    const advice = edge.endsWith('line end') ? ' Use printf instead of echo to leave it out.' : '';
    tell(`Warning: the value ${edge}, which is kept.${advice}`);
  }
  if (value.trim() || mayBeEmpty) return value;
  tell(
    `Warning: the value is empty${value && ' but for white space'}. If it came from a command, that may have failed.`,
  );
  const answer = await askOnTerminal(`Store it as ${name} all the same? [y/N] `);
  if (answer !== undefined && !isYes(answer))
    throw new KeywardError('refused', 'Nothing was changed. Add --yes to store an empty value without being asked.');
  return value;
}
