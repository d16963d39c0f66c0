import fs from 'node:fs';
import {
  applyEdits,
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  modify,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { forRecord } from '@/lib/base/text';
import { FIELDS, type FieldName, type Fields } from './config';

export interface ConfigFile {
  path: string;
  /** Empty when there is no file. */
  text: string;
  fields: Fields;
  lines: Partial<Record<FieldName, number>>;
}

const NAMES = Object.keys(FIELDS) as FieldName[];

function editDistance(left: string, right: string): number {
  let row = Array.from({ length: right.length + 1 }, (_, at) => at);
  for (let i = 0; i < left.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < right.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + Number(left[i] !== right[j])));
    }
    row = next;
  }
  return row.at(-1) ?? 0;
}

export function unknownField(name: string): string {
  const shown = forRecord(name, 60);
  const distance = (known: string): number => editDistance(shown.toLowerCase(), known.toLowerCase());
  const groups = NAMES.map((known) => known.split('.')[0] ?? known);
  const [nearest] = [...NAMES, ...groups].sort((left, right) => distance(left) - distance(right));
  return `"${shown}" is not a field. Did you mean "${nearest}"?`;
}

export function isFieldName(name: string): name is FieldName {
  return Object.hasOwn(FIELDS, name);
}

export function parseConfig(path: string, text: string): ConfigFile {
  const file: ConfigFile = { path, text, fields: {}, lines: {} };
  const lineAt = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  const problem = (offset: number, message: string): KeywardError =>
    new KeywardError('invalid_input', `${path}, line ${lineAt(offset)}: ${message}`);

  function readObject(node: Node, prefix: string): void {
    if (node.type !== 'object')
      throw problem(node.offset, `${prefix.slice(0, -1) || 'The file'} must be an object, in { }.`);
    for (const { children = [] } of node.children ?? []) {
      const [key, value] = children as [Node, Node];
      const name = prefix + String(key.value);
      if (NAMES.some((known) => known.startsWith(`${name}.`))) {
        readObject(value, `${name}.`);
        continue;
      }
      if (!isFieldName(name)) throw problem(key.offset, unknownField(name));
      if (String(key.value).includes('.'))
        throw problem(
          key.offset,
          `Write ${name} nested, as ${name.split('.').reduceRight((inner, part) => `{ "${part}": ${inner} }`, '…')}.`,
        );
      if (file.lines[name]) throw problem(key.offset, `${name} is set twice. Keep one.`);
      file.lines[name] = lineAt(key.offset);
      if (value.type === 'null') continue;
      const result = FIELDS[name].safeParse(getNodeValue(value));
      if (!result.success) throw problem(value.offset, `${name} ${result.error.issues[0]?.message}.`);
      Object.assign(file.fields, { [name]: result.data });
    }
  }

  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (error)
    throw problem(
      error.offset,
      `This is not JSON (${printParseErrorCode(error.error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase()}).`,
    );
  if (tree) readObject(tree, '');
  return file;
}

export function readConfigFile(path: string, mustExist: boolean): ConfigFile {
  return parseConfig(path, mustExist || fs.existsSync(path) ? readText(path) : '');
}

export function fieldProblem(
  file: ConfigFile,
  field: FieldName,
  message: string,
  code: KeywardError['code'] = 'invalid_input',
): KeywardError {
  const line = file.lines[field];
  return new KeywardError(code, `${file.path}${line ? `, line ${line}` : ''}: ${field} ${message.replace(/\.$/, '')}.`);
}

/** When the library removes an object's only field, it leaves the comma after it. */
function withoutLoneComma(text: string, path: string[]): string {
  const tree = parseTree(text, [], { allowTrailingComma: true });
  const property = tree && findNodeAtLocation(tree, path)?.parent;
  if (property?.parent?.children?.length !== 1) return text;
  const scanner = createScanner(text, true);
  scanner.setPosition(property.offset + property.length);
  scanner.scan();
  const at = scanner.getTokenOffset();
  return text[at] === ',' ? text.slice(0, at) + text.slice(at + 1) : text;
}

/** Keeps comments, order and line ends. An undefined value removes the field. */
export function withField(file: ConfigFile, field: FieldName, value: unknown): ConfigFile {
  if (value === undefined && !file.lines[field]) return file;
  const path = field.split('.');
  const text = value === undefined ? withoutLoneComma(file.text, path) : file.text.trim() ? file.text : '{}\n';
  const edits = modify(text, path, value, { formattingOptions: { insertSpaces: true, tabSize: 2 } });
  return parseConfig(file.path, applyEdits(text, edits));
}
