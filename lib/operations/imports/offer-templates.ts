import { walkNames } from '@/lib/operations/secrets/walk-names';
import { REFERENCE } from '@/lib/pure/formats/doubts';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import type { ImportWarning } from '@/lib/pure/schemas/secrets';
import { namesIn } from '@/lib/pure/template';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Transaction } from '@/lib/store/transaction';

/** The values that name another secret of the file, and none that the client would lack. */
export async function offerTemplates(
  tx: Transaction,
  homes: KnownClient[],
  plaintexts: Map<string, string>,
): Promise<string[]> {
  const offered: string[] = [];
  let stored: Set<string> | undefined;
  for (const [name, plaintext] of plaintexts) {
    const parts = plaintext.includes('${') ? namesIn(plaintext) : [];
    const others = parts.filter((part) => !plaintexts.has(part));
    if (others.length === parts.length || parts.includes(name)) continue;
    if (others.length > 0 && !stored) {
      stored = new Set();
      for await (const names of walkNames(tx.sql, homes, {}, 10_000)) for (const one of names) stored.add(one);
    }
    if (others.every((part) => stored?.has(part))) offered.push(name);
  }
  return offered;
}

/** A template is not "kept as written". A warning that stands for several goes only if it is true of none. */
export function withoutTemplates({ warnings, plaintexts }: FoundSecrets, chosen: Set<string>): ImportWarning[] {
  const othersRefer = [...plaintexts].some(([name, plaintext]) => !chosen.has(name) && plaintext.includes('$'));
  return warnings.filter(
    ({ name, message }) => !(chosen.has(name) && (othersRefer ? message === REFERENCE : message.startsWith(REFERENCE))),
  );
}
