import { KeywardError } from '@/lib/base/errors';
import { decodeText } from '@/lib/base/text';
import type { ImportFormat } from '@/lib/schemas/secrets';
import type { Entries } from './entries';
import { findCsvHeader, readCsv } from './read-csv';
import { readEnv } from './read-env';
import { readJson } from './read-json';
import { readYaml } from './read-yaml';

const READERS: Record<ImportFormat, (text: string) => Entries> = {
  env: readEnv,
  json: readJson,
  yaml: readYaml,
  csv: readCsv,
};

/** By the first line that is no comment. */
function detectFormat(text: string): ImportFormat {
  const first = /^[^\S\r\n\u2028\u2029]*(?!#|\/\/)(\S[^\r\n]{0,500})/m.exec(text)?.[1] ?? '';
  if (/^([{[]|\/\*)/.test(first)) return 'json';
  if (/^(export\s+)?[^\s=:]+\s*=/.test(first) && !/^sep=.$/.test(first)) return 'env';
  const header = findCsvHeader(text);
  const isYaml = /^(---|%YAML|(".*"|'.*'|[^\s=]+)\s*:(\s|$))/.test(first);
  // A title such as "Credentials: staging" looks like YAML, but in YAML a header could only be indented text.
  if (header && !(isYaml && /[\r\n][ \t]+\S[^\r\n]*$/.test(text.slice(0, header.offset).trimEnd()))) return 'csv';
  if (isYaml) return 'yaml';
  return /^[^=]*[,;\t]/.test(first) ? 'csv' : 'env';
}

/** References such as `file://…` and `${X}` are never resolved. They are text like any other. */
export function readSecretsFile(bytes: Uint8Array, format?: ImportFormat): Entries {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new KeywardError(
      'invalid_input',
      'The file is a workbook or a zip archive. Save it as CSV in UTF-8 and try again.',
    );
  }
  const text = decodeText(bytes, 'The file');
  return READERS[format ?? detectFormat(text)](text);
}
