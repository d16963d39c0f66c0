import { KeywardError } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/decode';
import type { ImportChoices, ImportFormat } from '@/lib/pure/schemas/secrets';
import { Entries, type FoundSecrets } from './entries';
import { explainRefusal } from './explain';
import { matchAt, withLineFeeds } from './lines';
import { findCsvHeader, parseCsv, type Columns } from './parse-csv';
import { parseJson } from './parse-json';
import { readEnv, type Statement } from './read-env';
import { badLine } from './refusals';
import { chooseSet, wholeFile, type SecretSet } from './sets';
import { isProperties, properties } from './sources/properties';
import { readRecords } from './sources/records';
import { PLAIN_ROWS, SOURCES } from './sources/sources';
import { flatten, type Tree } from './tree';
import { yamlTrees } from './yaml-tree';

type Sources = typeof SOURCES;

function columnsOf(sources: Sources): Columns {
  const shapes = [{ ...PLAIN_ROWS, others: [] }, ...sources.flatMap(({ rows }) => rows ?? [])];
  const all = (kind: keyof Columns): string[] => [...new Set(shapes.flatMap((shape) => shape[kind] ?? []))];
  return { names: all('names'), values: all('values'), others: all('others') };
}

const statementsOf = (sources: Sources): [string, Statement][] =>
  sources.flatMap(({ name, statement }) => (statement ? [[name, statement]] : []));

/** By the first line that is no comment. */
function detectFormat(text: string, sources: Sources): ImportFormat {
  const first = /^[^\S\r\n\u2028\u2029]*(?!#|\/\/)(\S[^\r\n]{0,500})/m.exec(text)?.[1] ?? '';
  if (/^([{[]|\/\*)/.test(first)) return 'json';
  const isEnv = /^(export\s+)?[^\s=:]+\s*=/.test(first) && !/^sep=.$/.test(first);
  const header = isEnv ? undefined : findCsvHeader(text, columnsOf(sources));
  const isYaml = !isEnv && /^(---|%YAML|-(\s|$)|(".*"|'.*'|[^\s=]+)\s*:(\s|$))/.test(first);
  // A title such as "Credentials: staging" looks like YAML, but in YAML a header could only be indented text.
  if (header && !(isYaml && /[\r\n][ \t]+\S[^\r\n]*$/.test(text.slice(0, header.offset).trimEnd()))) return 'csv';
  if (statementsOf(sources).some(([, { starts }]) => matchAt(starts, first, 0))) return 'env';
  if (sources.length > 0 && isProperties(withLineFeeds(text), first)) return 'properties';
  if (isYaml) return 'yaml';
  return !isEnv && /^[^=]*[,;\t]/.test(first) ? 'csv' : 'env';
}

/** The sets of the first source that knows the file. Reading one tells the entries what wrote it. */
function recognise(
  sources: Sources,
  setsOf: (source: Sources[number]) => SecretSet[] | undefined,
): SecretSet[] | undefined {
  for (const source of sources) {
    const sets = setsOf(source);
    if (!sets) continue;
    return (sets.length > 0 ? sets : wholeFile(() => {})).map(({ name, read }) => ({
      name,
      read(entries) {
        entries.source = source.name;
        read(entries);
      },
    }));
  }
  return undefined;
}

function setsOfDocuments(documents: Tree[], sources: Sources): SecretSet[] {
  const [only] = documents;
  if (!only) return [];
  const root = documents.length === 1 ? only : { line: only.line, items: documents };
  const known = recognise(sources, ({ tree, records }) => tree?.(root) ?? (records && readRecords(root, records)));
  if (known) return known;
  if (documents.length > 1)
    return documents.flatMap((document, index) =>
      setsOfDocuments([document], sources).map(({ name, read }) => ({
        name: `document ${index + 1} ${name}`.trim(),
        read,
      })),
    );
  if (!root.fields && root.items?.length !== 0)
    throw badLine(
      root.line,
      'the file must be a map of names to values, or a list in which each item has a name and a value',
    );
  return wholeFile((entries) => flatten(entries, root));
}

function setsOf(text: string, format: ImportFormat, sources: Sources): SecretSet[] {
  const lines = withLineFeeds(text);
  const known = recognise(sources, (source) => source.text?.(lines, format));
  if (known) return known;
  switch (format) {
    case 'env':
      return wholeFile((entries) => readEnv(entries, lines, statementsOf(sources)));
    case 'properties':
      return properties(lines);
    case 'json':
      return setsOfDocuments(parseJson(text), sources);
    case 'yaml':
      return setsOfDocuments(yamlTrees(text), sources);
    case 'csv': {
      const table = parseCsv(text, columnsOf(sources));
      return recognise(sources, ({ rows }) => rows && readRecords(table, rows)) ?? readRecords(table, PLAIN_ROWS) ?? [];
    }
  }
}

/** References such as `file://…` and `${X}` are never resolved. They are text like any other. */
export function readSecretsFile(bytes: Uint8Array, { format, set, plain = false }: ImportChoices = {}): FoundSecrets {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new KeywardError(
      'invalid_input',
      'The file is a workbook or a zip archive. Save it as CSV in UTF-8 and try again.',
    );
  }
  const text = decodeText(bytes, 'The file');
  const [entries, sources] = [new Entries(plain), plain ? [] : SOURCES];
  try {
    const chosen = chooseSet(setsOf(text, format ?? detectFormat(text, sources), sources), set);
    chosen?.read(entries);
    return { ...entries.finish(), ...(chosen?.name && { set: chosen.name }) };
  } catch (error) {
    throw explainRefusal(text, error, plain);
  }
}
