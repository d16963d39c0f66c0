import {
  isAlias,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  visit,
  type Document,
  type Node,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { KeywardError } from '@/lib/base/errors';
import { LIMITS } from '@/lib/pure/schemas/limits';
import { bareCutDoubts } from './doubts';
import { parseYaml } from './parse-yaml';
import { badLine, tooDeep } from './refusals';
import { DEEPEST, MOST_PARTS, type Tree } from './tree';
import { isFolded, WRAPPED } from './wrapped';

const QUOTE_IT = 'If that was part of the value, put the value in quotes.';

/** Each alias with the node that it stands for, found in one pass. */
function aliasTargets(documents: Document[]): Map<unknown, Node | undefined> {
  const targets = new Map<unknown, Node | undefined>();
  for (const document of documents) {
    const anchors = new Map<string, Node>();
    visit(document, {
      Node(_key, node) {
        if (isAlias(node)) targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }
  return targets;
}

/** `isAliased` tells an anchor that is meant from a value that starts with &. */
function scalarTree(node: Scalar, written: string, isAliased: boolean): Omit<Tree, 'line'> {
  const text = typeof node.value === 'string' ? node.value : '';
  const isPlain = node.type === 'PLAIN';
  const isNull = isPlain && /^(|~|null|Null|NULL)$/.test(text);
  const folded = node.type !== 'BLOCK_LITERAL' && written.includes('\n') && isFolded(text);
  const doubts = [
    node.anchor && !isAliased && `YAML takes a word that starts with & for an anchor, and drops it. ${QUOTE_IT}`,
    node.tag === '!' && `YAML takes a ! at the start for a tag, and drops it. ${QUOTE_IT}`,
    isPlain && !text && node.comment && `It is empty, because YAML takes # for a comment. ${QUOTE_IT}`,
    isNull && text && 'It was kept as written. Other YAML readers take it for no value.',
    /^"[A-Za-z]:\\[^\\]/.test(written) && 'In double quotes YAML takes a backslash for an escape. Use single quotes.',
    folded && 'YAML has made spaces of its line ends. To keep them, start the value with |.',
    ...(isPlain && text && node.comment ? bareCutDoubts(text, node.comment) : []),
  ].filter((doubt): doubt is string => Boolean(doubt));
  return { text, isNull, doubts, fault: folded && isPlain ? `${WRAPPED}, or start it with |` : undefined };
}

/** `{…}` and `[…]` after a name are as often a password, or JSON that is meant as one value. */
function bracketDoubts(name: string, node: YAMLMap | YAMLSeq, written: string): Pick<Tree, 'doubts' | 'fault'> {
  if (isMap(node) && node.items.some(({ value }) => value === null))
    return { fault: 'YAML takes { } for a map of names and values. Put the value in quotes' };
  const mayBeValue =
    !/[a-z]/.test(name) || /^value$/i.test(name) || (isMap(node) ? /^\{\s*"/.test(written) : node.items.length === 1);
  return mayBeValue
    ? { doubts: ['YAML takes { } and [ ] for nesting, so each part became a secret. For one value, put it in quotes.'] }
    : {};
}

/** A tree for each document that is not empty. */
export function yamlTrees(text: string): Tree[] {
  const { documents, lineOf, sourceOf } = parseYaml(text);
  const targets = aliasTargets(documents);
  const aliased = new Set(targets.values());
  let parts = 0;
  let characters = 0;

  /** Aliases can make a tree far larger than its file. */
  function count(written = ''): string {
    if (++parts > MOST_PARTS || (characters += written.length) > 3 * LIMITS.importBytes)
      throw new KeywardError(
        'too_large',
        'The file’s aliases expand past the limits of 10,000 secrets and 10 MiB. Nothing was imported.',
      );
    return written;
  }

  function resolve(node: unknown, line: number): unknown {
    count();
    if (!isAlias(node)) return node;
    if (!targets.get(node))
      throw badLine(line, 'a value that starts with * is a YAML alias, and this one has no anchor. Put it in quotes');
    return targets.get(node);
  }

  /** A map's pairs, after those that it takes in with `<<` and does not set itself. */
  function pairsOf(map: YAMLMap, depth: number): { name: string; value: unknown; line: number }[] {
    const own = map.items.map(({ key, value }) => {
      if (!isScalar(key) || depth > 16)
        throw badLine(lineOf(key), 'a name must be plain text. A value in { } or [ ] may need quotes');
      const line = lineOf(key);
      return { name: count(String(key.value)), value: resolve(value, line), line };
    });
    const pairs = own.filter(({ name }) => name !== '<<');
    const names = new Set(pairs.map(({ name }) => name));
    const merged = own
      .filter(({ name }) => name === '<<')
      .flatMap(({ value, line }) =>
        (isSeq(value) ? value.items.map((item) => resolve(item, line)) : [value]).flatMap((merged) => {
          if (!isMap(merged)) throw badLine(line, '<< takes a map');
          return pairsOf(merged, depth + 1).filter(({ name }) => !names.has(name) && names.add(name));
        }),
      );
    return [...merged, ...pairs];
  }

  /** `name` is given for the value of a name in a map without brackets. */
  function toTree(node: unknown, line: number, depth: number, name?: string): Tree {
    if (depth > DEEPEST) throw tooDeep(line);
    if (isScalar(node)) return { line, ...scalarTree(node, count(sourceOf(node)), aliased.has(node)) };
    if (!isCollection(node)) return { line, text: '', isNull: true };
    const tree = { line, ...(node.flow && name && !aliased.has(node) && bracketDoubts(name, node, sourceOf(node))) };
    if (isSeq(node))
      return { ...tree, items: node.items.map((item) => toTree(resolve(item, line), lineOf(item), depth + 1)) };
    const fields = pairsOf(node, 0).map((pair): [string, Tree] => [
      pair.name,
      toTree(pair.value, pair.line, depth + 1, node.flow ? undefined : pair.name),
    ]);
    return { ...tree, fields };
  }

  return documents.map(({ contents }) => toTree(contents, lineOf(contents), 0)).filter(({ isNull }) => !isNull);
}
