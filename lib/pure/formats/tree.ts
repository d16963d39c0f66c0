import { isUtf8 } from 'node:buffer';
import { fromBase64 } from '@/lib/pure/crypto/aes-gcm';
import { joinNames, type Entries } from './entries';
import { badLine } from './refusals';

/** JSON, YAML and CSV are all read into this, so that a tool's shape is described once. It has text, fields or items. */
export interface Tree {
  line: number;
  text?: string;
  fields?: [name: string, value: Tree][];
  items?: Tree[];
  isNull?: boolean;
  /** Told as warnings, or as a refusal, only if this part of the file is imported. */
  doubts?: string[];
  fault?: string;
}

/** 10,000 secrets with a comment each, or with all the fields that a tool prints, have less than half of this. */
export const MOST_PARTS = 400_000;
/** Far more than an import may have, and far less than would overflow the stack. */
export const DEEPEST = 100;

export function field(tree: Tree | undefined, ...path: string[]): Tree | undefined {
  return path.reduce((parent, name) => parent?.fields?.findLast(([key]) => key === name)?.[1], tree);
}

export function textAt(tree: Tree | undefined, ...path: string[]): string | undefined {
  const found = field(tree, ...path);
  return found?.isNull ? undefined : found?.text;
}

function isNamed({ text = '', fields = [] }: Tree): boolean {
  const has = (pattern: RegExp): boolean => fields.some(([key]) => pattern.test(key));
  return /^[A-Z][A-Z\d]*_\w*=[^=]/.test(text) || (has(/^(name|key)$/i) && has(/^value$/i));
}

/** Adds every text below `tree`, with nested names joined and list items numbered. */
export function flatten(entries: Entries, tree: Tree, path: string[] = []): void {
  const { line, text, fields, items, doubts, fault } = tree;
  if (fault) throw badLine(line, fault);
  const name = joinNames(path, line);
  if (text !== undefined) return entries.add(name, text, line, doubts);
  if (name && (fields ?? items)?.length === 0)
    entries.warn(name, line, 'It is an empty list or map, so it was left out.');
  else if (name) for (const doubt of doubts ?? []) entries.warn(name, line, doubt);
  if (items?.some(isNamed))
    entries.warn(
      name,
      line,
      'Its items were numbered, and not named as they say. For their names, import the list by itself.',
    );
  for (const [key, value] of fields ?? []) flatten(entries, value, [...path, key]);
  items?.forEach((item, index) => flatten(entries, item, [...path, String(index)]));
}

export function decodeBase64({ line, text }: Tree): Tree {
  const bytes = fromBase64(text?.replace(/\s/g, ''));
  if (!bytes) throw badLine(line, 'the value must be in base64');
  if (!isUtf8(bytes))
    throw badLine(line, 'the value is binary, and a secret is UTF-8 text. Take it out, and store its base64 by itself');
  return { line, text: bytes.toString() };
}
