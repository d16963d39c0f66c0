// Tools that print one map of names, in some wrapping.
import { badLine } from '@/lib/pure/formats/refusals';
import { wholeFile, type SecretSet } from '@/lib/pure/formats/sets';
import { field, flatten, textAt, type Tree } from '@/lib/pure/formats/tree';

type Sets = SecretSet[] | undefined;

/** Version 1 of the engine has the secrets in `data`, and version 2 in `data.data`, beside their `metadata`. */
export function vault(root: Tree): Sets {
  const isVersion2 = (tree: Tree | undefined): boolean =>
    tree?.fields?.length === 2 &&
    Boolean(field(tree, 'data') && field(tree, 'metadata', 'version')) &&
    ['created_time', 'destroyed'].some((name) => field(tree, 'metadata', name));
  const data = field(root, 'data');
  const isAnswer = data?.fields && ['request_id', 'lease_duration'].some((name) => field(root, name));
  const versioned = [root, data].find(isVersion2) ?? (isAnswer && field(data, 'metadata')?.fields ? data : undefined);
  const secrets = field(versioned, 'data') ?? (isAnswer ? data : undefined);
  if (secrets && !secrets.fields) throw badLine(secrets.line, 'this version of the secret has been deleted in Vault');
  return secrets && wholeFile((entries) => flatten(entries, secrets));
}

export function isServiceAccount(tree: Tree): boolean {
  return textAt(tree, 'type') === 'service_account' && textAt(tree, 'private_key') !== undefined;
}

export function serviceAccount(root: Tree): Sets {
  if (!isServiceAccount(root)) return undefined;
  return wholeFile((entries) => {
    entries.warn(
      '',
      root.line,
      'A Google service-account file is usually meant as one value, and here each field became a secret. To keep it whole, add a secret and choose the file, or run "keyward secrets set CLIENT NAME < FILE".',
    );
    flatten(entries, root);
  });
}
