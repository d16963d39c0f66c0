import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isMap, isScalar, isSeq, type YAMLMap } from 'yaml';
import { decodeText } from '@/lib/base/decode';
import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { createUnlocker, type PassphraseOrigins } from '@/lib/operations/custody/passphrase';
import { isEncValue } from '@/lib/pure/crypto/enc-value';
import { Entries, type FoundSecrets } from '@/lib/pure/formats/entries';
import { parseYaml } from '@/lib/pure/formats/parse-yaml';
import { badLine } from '@/lib/pure/formats/refusals';
import { readReferencedPlaintext } from '@/lib/store/config/file-reference';

/** config.json has a list of entries. .security.yml has a map by name, where `name:0` tells equal names apart. */
function modelsOf(list: unknown): [name: unknown, entry: YAMLMap][] {
  if (isSeq(list)) return list.items.filter(isMap).map((entry) => [entry.get('model_name'), entry]);
  if (isMap(list))
    return list.items.flatMap(({ key, value }) => (isMap(value) ? [[String(key).replace(/:\d+$/, ''), value]] : []));
  throw new KeywardError('invalid_input', 'The file has no model_list. Give PicoClaw’s config.json or .security.yml.');
}

function keysOf(entry: YAMLMap): unknown[] {
  return ['api_key', 'api_keys'].flatMap((field) => {
    const node: unknown = entry.get(field, true);
    return isSeq(node) ? node.items : [node];
  });
}

/**
 * The API keys of a PicoClaw config, by model name. A model's further keys get `_2`, `_3` and so on. References are
 * resolved here, on the caller's machine: the server never resolves one.
 */
export async function readPicoclawPlaintext(
  bytes: Uint8Array,
  folder: string,
  origins: PassphraseOrigins,
): Promise<FoundSecrets> {
  // YAML reads JSON too, and keeps the line numbers.
  const { documents, lineOf } = parseYaml(decodeText(bytes, 'The file'));
  const root = documents.length === 1 ? documents[0]?.contents : undefined;
  const picoclawKey = path.join(os.homedir(), '.ssh', 'picoclaw_ed25519.key');
  const unlocker = createUnlocker({
    ...origins,
    sshKey: origins.sshKey ?? (fs.existsSync(picoclawKey) ? picoclawKey : undefined),
  });
  const entries = new Entries();

  for (const [model, entry] of modelsOf(isMap(root) ? root.get('model_list') : undefined)) {
    for (const node of keysOf(entry)) {
      if (
        !isScalar(node) ||
        typeof node.value !== 'string' ||
        !node.value ||
        (node.type === 'PLAIN' && /^(null|~)$/.test(node.value))
      )
        continue;
      const line = lineOf(node);
      if (typeof model !== 'string' || !model) throw badLine(line, 'the entry has a key but no model_name');
      let value = node.value;
      try {
        if (isEncValue(value)) value = await unlocker.plaintext(value, `the key on line ${line}`);
        else if (value.startsWith('file://')) value = readReferencedPlaintext(folder, value);
      } catch (error) {
        throw isKeywardError(error, 'invalid_input') ? badLine(line, `it ${error.message}`) : error;
      }
      const base = model.replace(/^[.-]|[^\w.-]/g, '_');
      let name = base;
      for (let count = 2; entries.plaintexts.has(name); count++) name = `${base}_${count}`;
      entries.add(name, value, line);
      if (name !== model)
        entries.warn(
          name,
          line,
          base === model
            ? 'The model has several keys, so this one is numbered.'
            : 'Characters that a name cannot hold became _.',
        );
    }
  }
  return entries.finish();
}
