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

/** `doppler secrets --json` and the API. `computed` is the value with its references filled in. */
export function doppler(root: Tree): Sets {
  const secrets = [root, field(root, 'secrets')].find(
    (tree) => tree?.fields?.length && tree.fields.every(([, secret]) => field(secret, 'computed')),
  );
  return (
    secrets &&
    wholeFile((entries) => {
      for (const [name, secret] of secrets.fields ?? []) {
        const value = field(secret, 'computed');
        if (value && !value.isNull) flatten(entries, value, [name]);
        else entries.warn(name, secret.line, 'Doppler did not give its value, so it was left out.');
      }
    })
  );
}

export function dopplerDownload(root: Tree): Sets {
  const isOne = textAt(root, 'DOPPLER_PROJECT') && textAt(root, 'DOPPLER_CONFIG');
  return isOne ? wholeFile((entries) => flatten(entries, root)) : undefined;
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
