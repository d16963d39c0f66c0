import { isAlias, isMap, isScalar, isSeq, visit, type Document, type Node, type YAMLMap } from 'yaml';
import { KeywardError } from '@/lib/base/errors';
import { fromBase64 } from '@/lib/crypto/aes-gcm';
import { badLine, Entries, joinNames } from './entries';
import { parseYaml } from './parse-yaml';

const MOST_NODES = 200_000;

const asWritten = (value: string): string => value;

function fromKubernetes(value: string, line: number): string {
  const bytes = fromBase64(value.replace(/\s/g, ''));
  if (!bytes || !Buffer.from(bytes.toString()).equals(bytes))
    throw badLine(line, 'the data of a Kubernetes Secret must be UTF-8 text in base64');
  return bytes.toString();
}

/** Each alias with the node that it stands for, found in one pass. */
function aliasTargets(document: Document): Map<unknown, Node | undefined> {
  const [anchors, targets] = [new Map<string, Node>(), new Map<unknown, Node | undefined>()];
  visit(document, {
    Node(_key, node) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

export function readYaml(text: string): Entries {
  const { document, lineOf } = parseYaml(text);
  const targets = aliasTargets(document);
  const entries = new Entries();
  const decoded = new Map<unknown, string>();
  let budget = MOST_NODES;

  function resolve(node: unknown, line: number): unknown {
    if (--budget < 0)
      throw new KeywardError(
        'too_large',
        'The file’s aliases expand past the limit of 10,000 secrets. Nothing was imported.',
      );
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
      return { name: String(key.value), value: resolve(value, line), line };
    });
    const pairs = own.filter(({ name }) => name !== '<<');
    const names = new Set(pairs.map(({ name }) => name));
    const merged = own
      .filter(({ name }) => name === '<<')
      .flatMap(({ value, line }) =>
        (isSeq(value) ? value.items.map((item) => resolve(item, line)) : [value]).flatMap((source) => {
          if (!isMap(source)) throw badLine(line, '<< takes a map');
          return pairsOf(source, depth + 1).filter(({ name }) => !names.has(name) && names.add(name));
        }),
      );
    return [...merged, ...pairs];
  }

  function walk(node: unknown, path: string[], line: number, decode: (value: string, line: number) => string): void {
    const name = joinNames(path, line);
    if (isMap(node)) for (const pair of pairsOf(node, 0)) walk(pair.value, [...path, pair.name], pair.line, decode);
    else if (isSeq(node))
      node.items.forEach((item, index) => walk(resolve(item, line), [...path, String(index)], line, decode));
    else {
      const value = isScalar(node) && typeof node.value === 'string' ? node.value : '';
      // An alias can bring the same long text many times, so it is decoded once.
      if (!decoded.has(node) || decode === asWritten) decoded.set(node, decode(value, line));
      entries.add(name, decoded.get(node) ?? '', line);
      if (!value && isScalar(node) && node.type === 'PLAIN' && (node.anchor ?? node.comment)) {
        entries.warn(
          name,
          line,
          'It is empty, because YAML reads # as a comment and & as an anchor. If that was the value, put it in quotes.',
        );
      }
    }
    if ((isMap(node) || isSeq(node)) && node.items.length === 0 && name)
      entries.warn(name.slice(0, 128), line, 'It is an empty list or map, so it was left out.');
  }

  const root = document.contents;
  if (root === null) return entries;
  if (!isMap(root)) throw badLine(lineOf(root), 'the file must be a YAML map of names and values');
  if (root.get('kind') === 'Secret' && root.get('apiVersion') === 'v1' && isMap(root.get('metadata'))) {
    for (const [field, decode] of [
      ['data', fromKubernetes],
      ['stringData', asWritten],
    ] as const) {
      if (isMap(root.get(field))) walk(root.get(field), [], 1, decode);
    }
  } else walk(root, [], 1, asWritten);
  return entries;
}
