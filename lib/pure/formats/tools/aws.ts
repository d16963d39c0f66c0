import type { Entries } from '@/lib/pure/formats/entries';
import { parseJson } from '@/lib/pure/formats/parse-json';
import { badLine } from '@/lib/pure/formats/refusals';
import { gather, type SecretSet } from '@/lib/pure/formats/sets';
import { decodeBase64, flatten, type Tree } from '@/lib/pure/formats/tree';
import { isServiceAccount } from './maps';
import { byFolder, cell, column, listsOf, withGaps, type AtPath, type Records } from './records';

export const parameterStore: Records = {
  names: ['name'],
  values: ['value'],
  is: (record) => /^(Secure)?String(List)?$/.test(cell(record, 'type')) || cell(record, 'name').startsWith('/'),
  path: (name) => name,
  value(value) {
    // How the ciphertext of KMS starts in base64.
    if (!/^AQ[EI]CAH[A-Za-z0-9+/]{20}/.test(value.text ?? '')) return value;
    throw badLine(value.line, 'the value is still encrypted by KMS. Add --with-decryption to the aws command');
  },
};

/** The console stores pairs of keys and values as one JSON object. */
function pairsIn(text: string): Tree | undefined {
  if (!text.trimStart().startsWith('{')) return undefined;
  try {
    JSON.parse(text);
    const [tree] = parseJson(text);
    return tree && !isServiceAccount(tree) ? tree : undefined;
  } catch {
    return undefined;
  }
}

function atLine({ fields, items, ...tree }: Tree, line: number): Tree {
  return {
    ...tree,
    line,
    fields: fields?.map(([name, value]) => [name, atLine(value, line)]),
    items: items?.map((item) => atLine(item, line)),
  };
}

function readWhole(entries: Entries, record: Tree, name: string[]): void {
  const text = column(record, 'secretstring');
  const binary = column(record, 'secretbinary');
  const value = text && !text.isNull ? text : binary && !binary.isNull && decodeBase64(binary);
  if (value) flatten(entries, value, name);
  else entries.warn(name.join('__'), record.line, 'It has no value, so it was left out. Use get-secret-value.');
}

/** A secret that holds pairs is a set. Any other is one value, in the folder of its name. */
export function secretsManager(root: Tree): SecretSet[] | undefined {
  const isRecord = (tree: Tree): boolean =>
    Boolean(column(tree, 'secretstring', 'secretbinary')) || cell(tree, 'arn').includes(':secretsmanager:');
  const isAlone = isRecord(root) && root.fields?.some(([name]) => name === 'SecretString' || name === 'SecretBinary');
  const records = isAlone ? [root] : listsOf(root, isRecord, true)?.flatMap(([, list]) => list);
  if (!records) return undefined;
  const [sets, single]: [SecretSet[], AtPath[]] = [[], []];
  for (const record of records) {
    const path = cell(record, 'name');
    const line = column(record, 'secretstring')?.line ?? record.line;
    const text = cell(record, 'secretstring');
    // Parsed again if it is chosen, so that the trees of all sets are never held at once.
    if (pairsIn(text))
      sets.push({ name: path, read: (entries) => flatten(entries, atLine(pairsIn(text) ?? record, line)) });
    else single.push({ path, line, read: (entries, name) => readWhole(entries, record, name) });
  }
  return withGaps(root, [...sets, ...gather(byFolder(single))]);
}
