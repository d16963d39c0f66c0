import { decodeText } from '@/lib/base/decode';
import { KeywardError } from '@/lib/base/errors';
import { isProperties, properties } from '@/lib/pure/formats/tools/properties';
import { readRecords } from '@/lib/pure/formats/tools/records';
import { PLAIN_ROWS, TOOLS } from '@/lib/pure/formats/tools/tools';
import type { ImportChoices, ImportFormat } from '@/lib/pure/schemas/secrets';
import { Entries, type FoundSecrets } from './entries';
import { explainRefusal } from './explain';
import { matchAt, withLineFeeds } from './lines';
import { findCsvHeader, parseCsv, type Columns } from './parse-csv';
import { parseJson } from './parse-json';
import { readEnv, type Statement } from './read-env';
import { badLine } from './refusals';
import { chooseSet, wholeFile, type SecretSet } from './sets';
import { flatten, type Tree } from './tree';
import { yamlTrees } from './yaml-tree';

type Tools = typeof TOOLS;

function columnsOf(tools: Tools): Columns {
  const shapes = [{ ...PLAIN_ROWS, others: [] }, ...tools.flatMap(({ rows }) => rows ?? [])];
  const all = (kind: keyof Columns): string[] => [...new Set(shapes.flatMap((shape) => shape[kind] ?? []))];
  return { names: all('names'), values: all('values'), others: all('others') };
}

const statementsOf = (tools: Tools): [string, Statement][] =>
  tools.flatMap(({ name, statement }) => (statement ? [[name, statement]] : []));

/** By the first line that is no comment. */
function detectFormat(text: string, tools: Tools): ImportFormat {
  const first = /^[^\S\r\n\u2028\u2029]*(?!#|\/\/)(\S[^\r\n]{0,500})/m.exec(text)?.[1] ?? '';
  if (/^([{[]|\/\*)/.test(first)) return 'json';
  const isEnv = /^(export\s+)?[^\s=:]+\s*=/.test(first) && !/^sep=.$/.test(first);
  const header = isEnv ? undefined : findCsvHeader(text, columnsOf(tools));
  const isYaml = !isEnv && /^(---|%YAML|-(\s|$)|(".*"|'.*'|[^\s=]+)\s*:(\s|$))/.test(first);
  // A title such as "Credentials: staging" looks like YAML, but in YAML a header could only be indented text.
  if (header && !(isYaml && /[\r\n][ \t]+\S[^\r\n]*$/.test(text.slice(0, header.offset).trimEnd()))) return 'csv';
  if (statementsOf(tools).some(([, { starts }]) => matchAt(starts, first, 0))) return 'env';
  if (tools.length > 0 && isProperties(withLineFeeds(text), first)) return 'properties';
  if (isYaml) return 'yaml';
  return !isEnv && /^[^=]*[,;\t]/.test(first) ? 'csv' : 'env';
}

/** The sets of the first tool that knows the file. Reading one tells the entries what wrote it. */
function recognise(tools: Tools, setsOf: (tool: Tools[number]) => SecretSet[] | undefined): SecretSet[] | undefined {
  for (const tool of tools) {
    const sets = setsOf(tool);
    if (!sets) continue;
    return (sets.length > 0 ? sets : wholeFile(() => {})).map(({ name, read }) => ({
      name,
      read(entries) {
        entries.tool = tool.name;
        read(entries);
      },
    }));
  }
  return undefined;
}

function setsOfDocuments(documents: Tree[], tools: Tools): SecretSet[] {
  const [only] = documents;
  if (!only) return [];
  const root = documents.length === 1 ? only : { line: only.line, items: documents };
  const known = recognise(tools, ({ tree, records }) => tree?.(root) ?? (records && readRecords(root, records)));
  if (known) return known;
  if (documents.length > 1)
    return documents.flatMap((document, index) =>
      setsOfDocuments([document], tools).map(({ name, read }) => ({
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

function setsOf(text: string, format: ImportFormat, tools: Tools): SecretSet[] {
  const lines = withLineFeeds(text);
  const known = recognise(tools, (tool) => tool.text?.(lines, format));
  if (known) return known;
  switch (format) {
    case 'env':
      return wholeFile((entries) => readEnv(entries, lines, statementsOf(tools)));
    case 'properties':
      return properties(lines);
    case 'json':
      return setsOfDocuments(parseJson(text), tools);
    case 'yaml':
      return setsOfDocuments(yamlTrees(text), tools);
    case 'csv': {
      const table = parseCsv(text, columnsOf(tools));
      return recognise(tools, ({ rows }) => rows && readRecords(table, rows)) ?? readRecords(table, PLAIN_ROWS) ?? [];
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
  const entries = new Entries(plain);
  const tools = plain ? [] : TOOLS;
  try {
    const chosen = chooseSet(setsOf(text, format ?? detectFormat(text, tools), tools), set);
    chosen?.read(entries);
    return { ...entries.finish(), ...(chosen?.name && { set: chosen.name }) };
  } catch (error) {
    throw explainRefusal(text, error, plain);
  }
}
