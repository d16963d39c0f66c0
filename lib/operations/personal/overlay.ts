import type { Reader } from '@/lib/operations/secrets/includes';
import type { Keyring } from '@/lib/store/keyring/keyring';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { markOf, personalContent, personalPlaintext, personalRows, type Owner, type PersonalRow } from './personal-row';

/** A user's values, which a read lays over those of the client. */
interface Overlay {
  plaintexts: Map<string, string>;
  mark: string;
}

export const NO_OVERLAY: Overlay = { plaintexts: new Map(), mark: '' };

function open(keyring: Keyring, rows: PersonalRow[]): Overlay {
  return { plaintexts: new Map(rows.map((row) => [row.name, personalPlaintext(keyring, row)])), mark: markOf(rows) };
}

/** If one does not decrypt it throws, since the shared value in its place could be a real database. */
export async function overlayPlaintext(store: Store, owner: Owner): Promise<Overlay> {
  const rows = await personalRows(store.db.sql, owner);
  return rows.length > 0 ? open(await freshKeyring(store), rows) : NO_OVERLAY;
}

export async function overlayPlaintextWithin(tx: Reader, owner: Owner): Promise<Overlay> {
  return open(tx.keyring, await personalRows(tx.sql, owner));
}

/** For comparing, where one that does not decrypt is like no other. */
export async function readablePlaintexts({ sql, keyring }: Reader, owner: Owner): Promise<Map<string, string>> {
  const contents = (await personalRows(sql, owner)).flatMap(
    (row) => personalContent.plaintextOrNone(keyring, row) ?? [],
  );
  return new Map(contents.map(({ name, value }) => [name, value]));
}
