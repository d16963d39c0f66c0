import { badLine } from '@/lib/pure/formats/refusals';
import type { SecretSet } from '@/lib/pure/formats/sets';
import { decodeBase64, field, flatten, textAt, type Tree } from '@/lib/pure/formats/tree';
import { asName } from './records';

const isObject = (tree: Tree): boolean =>
  (textAt(tree, 'kind') === 'Secret' || Boolean(textAt(tree, 'kind') && textAt(tree, 'apiVersion'))) &&
  ['metadata', 'data', 'stringData', 'items'].some(
    (name) => field(tree, name) && field(tree, name)?.text === undefined,
  );

/** The items of a SecretList, as the API itself gives it, have no kind of their own. */
function objectsOf(root: Tree, kind: string): Tree[] {
  return (root.items ?? [root]).flatMap((tree) => {
    const own = isObject(tree) ? textAt(tree, 'kind') : undefined;
    const items = field(tree, 'items')?.items ?? [];
    if (own === `${kind}List`) return items;
    return (own === 'List' ? items : own ? [tree] : []).filter((item) => textAt(item, 'kind') === kind);
  });
}

/** A set for each object of this kind. `fields` are its maps, each with whether it is in base64. A later one wins. */
export function kubernetes(kind: string, fields: Record<string, boolean>): (root: Tree) => SecretSet[] | undefined {
  return (root) => {
    const objects = objectsOf(root, kind);
    if (objects.length === 0) return undefined;
    const namespaceOf = (object: Tree): string => textAt(object, 'metadata', 'namespace') ?? 'default';
    const hasNamespaces = new Set(objects.map(namespaceOf)).size > 1;
    return objects.map((object) => ({
      name: (hasNamespaces ? `${namespaceOf(object)}/` : '') + (textAt(object, 'metadata', 'name') ?? ''),
      read(entries) {
        for (const [map, isEncoded] of Object.entries(fields))
          for (const [name, value] of field(object, map)?.fields ?? [])
            flatten(entries, isEncoded ? decodeBase64(value) : value, [asName(entries, name, value.line)]);
      },
    }));
  };
}

export function otherKubernetes(root: Tree): SecretSet[] | undefined {
  const objects = (root.items ?? [root]).filter(isObject);
  if (objects.length === 0) return undefined;
  if (objects.every((object) => field(object, 'items')?.items?.length === 0)) return [];
  throw badLine(
    root.line,
    'the file has Kubernetes objects, but no Secret. A SealedSecret or ExternalSecret does not hold its values: export the Secret that it makes',
  );
}
