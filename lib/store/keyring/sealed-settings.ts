// A row's settings are JSON in one envelope, so that no change to the database can alter a part of them.
import { givenIn } from '@/lib/base/changes';
import { attempt, KeywardError } from '@/lib/base/errors';
import { rowsOf, SEALED, type SealedKind } from '@/lib/store/db/models';
import type { Transaction } from '@/lib/store/transaction';
import type { Keyring } from './keyring';
import { openPlaintext, requirePlaintext, rowContext, sealValue } from './seal-value';

type ColumnOf<Kind extends SealedKind> = (typeof SEALED)[Kind]['column'];
type Envelope<Kind extends SealedKind> = Record<ColumnOf<Kind>, string>;

export interface SealedSettings<Kind extends SealedKind, Settings, Row> {
  /** The columns of a new row. */
  seal: (keyring: Keyring, id: string, settings: Settings) => Envelope<Kind> & { keyVersion: number };
  plaintext: (keyring: Keyring, row: Row) => Settings;
  /** For a list, which one damaged row must not take with it. */
  plaintextOrNone: (keyring: Keyring, row: Row) => Settings | undefined;
  /** Stores new settings with other changes, and returns the row. It fails if the envelope has changed since `row` was read. */
  update: <Given extends Row>(
    tx: Transaction,
    row: Given,
    settings: Settings,
    changes?: Partial<Given>,
  ) => Promise<Given>;
}

/** `belongs` says whether the row's other columns are still those that the settings were sealed for. */
export function sealedSettings<Kind extends SealedKind, Settings, Row extends { id: string } & Envelope<Kind>>(
  kind: Kind,
  nameOf: (row: Row) => string,
  belongs: (settings: Settings, row: Row) => boolean = () => true,
): SealedSettings<Kind, Settings, Row> {
  const column: ColumnOf<Kind> = SEALED[kind].column;
  const contextOf = (id: string): string => rowContext(SEALED[kind].table, id, column);

  function seal(keyring: Keyring, id: string, settings: Settings): Envelope<Kind> & { keyVersion: number } {
    const envelope = { [column]: sealValue(keyring, JSON.stringify(settings), contextOf(id)) } as Envelope<Kind>;
    return { ...envelope, keyVersion: keyring.current };
  }

  function plaintext(keyring: Keyring, row: Row): Settings {
    const opened = openPlaintext(keyring, row[column], contextOf(row.id));
    const settings = JSON.parse(requirePlaintext(opened, nameOf(row))) as Settings;
    if (belongs(settings, row)) return settings;
    throw new KeywardError(
      'does_not_decrypt',
      `${nameOf(row)} was changed in the database, and not by Keyward. Delete it, and create it again.`,
    );
  }

  return {
    seal,
    plaintext,
    plaintextOrNone: (keyring, row) => attempt(() => plaintext(keyring, row)),
    async update({ orm, keyring }, row, settings, changes = {}) {
      const data = { ...givenIn(changes), ...seal(keyring, row.id, settings) };
      const { count } = await rowsOf(orm, kind).updateMany({ where: { id: row.id, [column]: row[column] }, data });
      if (count === 0)
        throw new KeywardError('conflict', `${nameOf(row)} has just been changed or deleted. Look at it again.`);
      return { ...row, ...data };
    },
  };
}
