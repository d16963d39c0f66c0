import type { Entries } from '@/lib/pure/formats/entries';
import { wholeFile, type SecretSet } from '@/lib/pure/formats/sets';
import { field, flatten, textAt, type Tree } from '@/lib/pure/formats/tree';
import { createFiller, type Written } from '@/lib/pure/template';

type Sets = SecretSet[] | undefined;

/**
 * A reference within one config is written as in a template. So `raw` becomes one if that gives just what Doppler gave,
 * which is not so where it reaches into another config or project.
 */
function keepReferences(entries: Entries, secrets: [string, Tree][]): void {
  const { plaintexts, templates } = entries;
  const raws = new Map<string, string>();
  for (const [name, secret] of secrets) {
    const raw = textAt(secret, 'raw');
    if (raw?.includes('${') && raw.isWellFormed() && plaintexts.has(name) && raw !== plaintexts.get(name))
      raws.set(name, raw);
  }
  const fillerWith = (isTemplate: (name: string) => boolean): ReturnType<typeof createFiller> =>
    createFiller((name): Written | undefined => {
      const plaintext = isTemplate(name) ? raws.get(name) : plaintexts.get(name);
      return plaintext === undefined ? undefined : { plaintext, template: isTemplate(name) };
    });
  const givesTheSame = (name: string, fill: ReturnType<typeof createFiller>): boolean => {
    const filled = fill(name);
    return 'plaintext' in filled && filled.plaintext === plaintexts.get(name);
  };
  // Each alone first, so that one which cannot be a template does not take those with it that use it.
  const able = new Set(
    [...raws.keys()].filter((name) =>
      givesTheSame(
        name,
        fillerWith((one) => one === name),
      ),
    ),
  );
  const together = fillerWith((name) => able.has(name));
  for (const [name, secret] of secrets) {
    const raw = raws.get(name);
    if (raw === undefined) continue;
    if (able.has(name) && givesTheSame(name, together)) templates.set(name, raw);
    else
      entries.warn(
        name,
        secret.line,
        'Its reference cannot be a template, as when it is to another config. It got the value that Doppler filled in, and will not follow a change.',
      );
  }
}

/** `doppler secrets --json` and the API. `computed` is the value with its references filled in. */
export function doppler(root: Tree): Sets {
  const secrets = [root, field(root, 'secrets')].find(
    (tree) => tree?.fields?.length && tree.fields.every(([, secret]) => field(secret, 'computed')),
  )?.fields;
  return (
    secrets &&
    wholeFile((entries) => {
      for (const [name, secret] of secrets) {
        const value = field(secret, 'computed');
        if (value && !value.isNull) flatten(entries, value, [name]);
        else entries.warn(name, secret.line, 'Doppler did not give its value, so it was left out.');
        entries.note(name, textAt(secret, 'note'), secret.line);
      }
      keepReferences(entries, secrets);
    })
  );
}

export function dopplerDownload(root: Tree): Sets {
  const isOne = textAt(root, 'DOPPLER_PROJECT') && textAt(root, 'DOPPLER_CONFIG');
  return isOne ? wholeFile((entries) => flatten(entries, root)) : undefined;
}
