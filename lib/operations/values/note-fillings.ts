import { pace } from '@/lib/base/pace';
import type { ClientView } from '@/lib/operations/secrets/client-view';
import type { VersionRow } from '@/lib/operations/secrets/versions';
import { newId } from '@/lib/pure/crypto/id';
import { hasOwnSecret } from '@/lib/pure/template';
import { sketchOf } from '@/lib/pure/values/sketch';
import type { SqlValue } from '@/lib/store/db/database';
import { insertRows, runAmong } from '@/lib/store/db/sql';
import { digestOf, sealSketch, unknownDigest } from '@/lib/store/keyring/digests';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { SqlTransaction } from '@/lib/store/transaction';
import { type FillingRow, fillingsWith, IN_FORCE } from './fillings';

type Facts = Pick<FillingRow, 'homeId' | 'version' | 'digest' | 'written' | 'parts' | 'places'>;

const FACTS = ['homeId', 'version', 'digest', 'written', 'parts', 'places'] as const;
const COLUMNS = ['id', 'client_id', 'name', 'in_force', 'sketch', 'home_id', ...FACTS.slice(1)];

/** A function that gives each result once. */
function remembering<T>(work: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>();
  return (name) => known.get(name) ?? (known.set(name, work(name)).get(name) as T);
}

/** Describes the templates of a loaded view. An included one that gives just what it gives at home is left to its home. */
function describerOf(keyring: Keyring, view: ClientView<VersionRow>): (name: string) => Facts | undefined {
  const digestIn = remembering((name) => {
    const plaintext = view.valuePlaintext(name);
    return plaintext === undefined ? unknownDigest(view.get(name)?.row.id ?? '') : digestOf(keyring, name, plaintext);
  });
  const homeOf = (name: string): string | undefined => view.get(name)?.home.id;
  const isAsAtHome: (name: string) => boolean = remembering((name) =>
    view.partsOf(name).every((part) => homeOf(part) === homeOf(name) && isAsAtHome(part)),
  );
  return (name) => {
    const held = view.get(name);
    if (!held || (held.home.id !== view.client.id && isAsAtHome(name))) return undefined;
    const text = 'plaintext' in held.opened ? held.opened.plaintext : undefined;
    const parts = text === undefined || hasOwnSecret(text) ? [] : view.partsOf(name);
    return {
      homeId: held.home.id,
      version: held.row.version,
      digest: digestIn(name),
      written: text === undefined ? unknownDigest(held.row.id) : digestOf(keyring, name, text),
      parts: parts.map(digestIn).join(),
      places: parts.map((part) => `${homeOf(part)}/${part}`).join(),
    };
  };
}

export interface FillingsNoter {
  /** Takes every template of one of the clients. */
  see(view: ClientView<VersionRow>, templates: string[]): Promise<void>;
  /** What has not been seen is no longer in force. */
  finish(): Promise<void>;
}

/** Brings the fillings of these clients up to date. */
export async function noteFillings(
  { sql, keyring }: SqlTransaction,
  clients: { id: string }[],
): Promise<FillingsNoter> {
  const stored = await fillingsWith(sql, ['client_id', clients.map(({ id }) => id)], IN_FORCE);
  const outdated = new Map(stored.map((row) => [`${row.clientId}/${row.name}`, row]));
  const added: SqlValue[][] = [];
  const inUseAgain = new Set<string>();
  return {
    async see(view, templates) {
      const describe = describerOf(keyring, view);
      for (const name of templates) {
        await pace(true);
        const facts = describe(name);
        if (!facts) continue;
        const place = `${view.client.id}/${name}`;
        if (FACTS.every((fact) => facts[fact] === outdated.get(place)?.[fact])) {
          outdated.delete(place);
          continue;
        }
        inUseAgain.add(facts.digest).add(facts.written);
        const sketch = sealSketch(keyring, sketchOf(view.valuePlaintext(name) ?? ''));
        added.push([newId(), view.client.id, name, true, sketch, ...FACTS.map((fact) => facts[fact])]);
      }
    },
    async finish() {
      await runAmong(sql, 'UPDATE fillings SET in_force = NULL', ['id', [...outdated.values()].map(({ id }) => id)]);
      await insertRows(sql, 'fillings', COLUMNS, added);
      await runAmong(sql, 'DELETE FROM revocations', ['digest', [...inUseAgain]]);
    },
  };
}
