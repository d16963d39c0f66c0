import { storeDue } from '@/lib/operations/due/work-out-due';
import { certificateExpiry } from '@/lib/pure/crypto/certificate';
import { readEnvelopes, SECRET_VALUES } from '@/lib/store/keyring/envelope-columns';
import { openPlaintext } from '@/lib/store/keyring/seal-value';
import type { Store } from '@/lib/store/store';
import { freshKeyring, write } from '@/lib/store/write';

/** In the place of the last id that the search has reached. */
const CERTIFICATES_SEARCHED = '~';

/** True if there is more. */
async function searchSlice(store: Store): Promise<boolean> {
  const { certificatesAfter } = await store.db.orm.state.findFirstOrThrow({ select: { certificatesAfter: true } });
  if (certificatesAfter === CERTIFICATES_SEARCHED) return false;
  const rows = await readEnvelopes(store.db.sql, SECRET_VALUES, certificatesAfter ?? '');
  const keyring = await freshKeyring(store);
  const found = rows.flatMap(({ id, value, context }) => {
    const opened = openPlaintext(keyring, value, context);
    return 'plaintext' in opened && certificateExpiry(opened.plaintext) ? { id, ...opened } : [];
  });
  await write(store, async (tx) => {
    for (const { id, plaintext } of found) {
      const select = { clientId: true, name: true, version: true };
      const where = await tx.orm.secretVersion.findUnique({ where: { id }, select });
      const secret = where && (await tx.orm.secret.findFirst({ where }));
      if (secret) await storeDue(tx, secret, plaintext);
    }
    await tx.orm.state.updateMany({
      where: { certificatesAfter },
      data: { certificatesAfter: rows.at(-1)?.id ?? CERTIFICATES_SEARCHED },
    });
  });
  return true;
}

/** 0.1.0 gave a certificate no due date. */
export async function findCertificates(store: Store): Promise<void> {
  while (await searchSlice(store));
}
