import type { Entries } from '@/lib/pure/formats/entries';
import { badLine, tooDeep } from '@/lib/pure/formats/refusals';
import { gather, type Member, type SecretSet } from '@/lib/pure/formats/sets';
import { flatten, type Tree } from '@/lib/pure/formats/tree';
import { LIMITS, SECRET_NAME } from '@/lib/pure/schemas/limits';

/** A list in which each record holds one secret. Fields are named in lower case, and match in any. */
export interface Records {
  /** The fields that may hold the name and the value, best first. */
  names: string[];
  values: string[];
  notes?: string[];
  /** Tells this tool's records from others. Without it, having a name and a value is enough. */
  is?: (record: Tree) => boolean;
  set?: (record: Tree, root: Tree) => string | undefined;
  /** Instead of `set`: the secret's name with the folders that it lies in. */
  path?: (name: string, record: Tree) => string;
  /** Its names are written for people, with spaces and brackets. */
  titles?: true;
  /** The value as it is stored, or why the record is left out. */
  value?: (value: Tree, record: Tree) => Tree | string;
}

/** What may stand beside a list without being a secret. With anything else, the list is part of some config file. */
const BOOKKEEPING =
  /^(next_?(token|link|page)|invalidparameters|errors|imports|responsemetadata|projects|success|(total_?)?count|total|id|name|object|_postman\w*)$/i;
const MEANS_MORE = /^(next_?(token|link|page)|invalidparameters|errors|imports)$/i;

function columnsOf({ fields = [] }: Tree, names: string[]): [string, Tree][] {
  return names.flatMap((name) => fields.filter(([key]) => key.toLowerCase() === name));
}

export function column(record: Tree, ...names: string[]): Tree | undefined {
  return columnsOf(record, names)[0]?.[1];
}

export function cell(record: Tree, ...names: string[]): string {
  const found = column(record, ...names);
  return found?.isNull ? '' : (found?.text ?? '');
}

export const having =
  (...names: string[]) =>
  (record: Tree): boolean =>
    column(record, ...names) !== undefined;

/** A title made into a name. One with a colon or a slash is left to be refused, with the name that would work. */
export function asName(entries: Entries, title: string, line: number): string {
  if (SECRET_NAME.test(title) || /[:/]/.test(title)) return title;
  const name = title
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .split(/[^\w.-]+/)
    .filter(Boolean)
    .join('_')
    .replace(/^[.-]+/, '');
  entries.warn(name, line, 'Its name had spaces or signs that a name cannot hold, and was changed.');
  return name;
}

/** The lists of records in a file: the file itself, or those of its fields. A record alone must have an id. */
export function listsOf(
  root: Tree,
  isRecord: (tree: Tree) => boolean,
  takesOne: boolean,
): [string, Tree[]][] | undefined {
  const recordsIn = (tree: Tree): Tree[] | undefined => {
    if (tree.items) return tree.items.length === 0 || tree.items.some(isRecord) ? tree.items : undefined;
    return takesOne && isRecord(tree) && column(tree, 'id', '_id', 'arn', 'version', 'versionid') ? [tree] : undefined;
  };
  const own = recordsIn(root);
  const lists = own
    ? [['', own] as const]
    : (root.fields ?? [])
        .filter(([name]) => !BOOKKEEPING.test(name))
        .map(([name, tree]) => [name, recordsIn(tree)] as const);
  if (lists.some(([, records]) => !records) || !lists.some(([, records]) => records?.length)) return undefined;
  return lists.map(([name, records = []]) => [lists.length > 1 ? name : '', records]);
}

/** Adds to each set a warning if the file says that it is not everything. */
export function withGaps(root: Tree, sets: SecretSet[]): SecretSet[] {
  const gaps = (root.fields ?? []).filter(
    ([name, { text, isNull, items }]) => MEANS_MORE.test(name) && (items ? items.length > 0 : text && !isNull),
  );
  return sets.map(({ name, read }) => ({
    name,
    read(entries) {
      for (const [key, { line }] of gaps)
        entries.warn('', line, `${key} shows that there are more secrets than were read.`);
      read(entries);
    },
  }));
}

export interface AtPath {
  path: string;
  line: number;
  /** `name` is the part of the path below the chosen folder. */
  read: (entries: Entries, name: string[]) => void;
}

/** Each folder is a set, with all that lies below it, up to the one that holds them all. */
export function byFolder(secrets: readonly AtPath[]): Member[] {
  const split = secrets.map(({ path, line, read }) => {
    const parts = path.split('/').filter(Boolean);
    if (parts.length > LIMITS.importDepth) throw tooDeep(line);
    return { parts, folders: parts.slice(0, -1), read };
  });
  const first = split[0]?.folders ?? [];
  const differs = first.findIndex((folder, at) => split.some(({ folders }) => folders[at] !== folder));
  const shared = differs < 0 ? first.length : differs;
  return split.flatMap(({ parts, folders, read }) =>
    Array.from({ length: folders.length - shared + 1 }, (_, up) => ({
      set: `/${folders.slice(0, folders.length - up).join('/')}`,
      read: (entries: Entries) => read(entries, parts.slice(folders.length - up)),
    })),
  );
}

/** Told once, for the record that the list was recognised by. */
function warnOfRivals(entries: Entries, record: Tree, line: number, { names, values }: Records): void {
  for (const [role, titles] of Object.entries({ names, values })) {
    const [used, rival] = columnsOf(record, titles).map(([title]) => title.charAt(0).toUpperCase() + title.slice(1));
    if (rival)
      entries.warn(
        '',
        line,
        `The ${role} were taken from the column ${used}, not from ${rival}. To use the other, rename or remove ${used}.`,
      );
  }
}

function readRecord(entries: Entries, record: Tree, name: string[], shape: Records): void {
  const { line } = record;
  if (!column(record, ...shape.names)) throw badLine(line, 'the item has no name, as the others in its list have');
  const path = shape.titles ? name.map((title) => asName(entries, title, line)) : name;
  const found = column(record, ...shape.values);
  const value = !found || found.isNull ? 'It has no value' : (shape.value?.(found, record) ?? found);
  if (typeof value === 'string') entries.warn(path.join('__'), line, `${value}, so it was left out.`);
  else flatten(entries, value, path);
  if (shape.notes) entries.note(path.join('__'), cell(record, ...shape.notes), line);
}

export function readRecords(root: Tree, shape: Records): SecretSet[] | undefined {
  const { names, values, is = having(...values), set, path } = shape;
  const isRecord = (tree: Tree): boolean => column(tree, ...names)?.text !== undefined && is(tree);
  const lists = listsOf(root, isRecord, Boolean(shape.is));
  const first = lists?.flatMap(([, records]) => records).find(isRecord);
  if (!lists || !first) return undefined;
  const sets = lists.flatMap(([list, records]) => {
    const members = path
      ? byFolder(
          records.map((record) => ({
            path: path(cell(record, ...names), record),
            line: record.line,
            read: (entries, name) => readRecord(entries, record, name, shape),
          })),
        )
      : records.map((record) => ({
          set: set?.(record, root)?.trim() ?? '',
          read: (entries: Entries) => readRecord(entries, record, [column(record, ...names)?.text ?? ''], shape),
        }));
    return gather(members).map(({ name, read }) => ({
      name: [list, name].filter(Boolean).join(' '),
      read(entries: Entries) {
        warnOfRivals(entries, first, root.line, shape);
        read(entries);
      },
    }));
  });
  return withGaps(root, sets);
}
