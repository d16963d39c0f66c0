import { gunzipSync, gzipSync } from 'node:zlib';
import type { AuditArchive } from '@/lib/store/db/database';
import type { Keyring } from '@/lib/store/keyring/keyring';
import { openPlaintext, rowContext, sealValue } from '@/lib/store/keyring/seal-value';
import type { StoredEvent } from './event';

const contextOf = (id: string): string => rowContext('audit_archives', id, 'events');

/** An envelope like any other, so that rotations and backups cover archives without knowing of them. */
export function sealArchive(keyring: Keyring, id: string, events: readonly StoredEvent[]): string {
  return sealValue(keyring, gzipSync(JSON.stringify(events)).toString('base64'), contextOf(id));
}

export function openArchive(keyring: Keyring, archive: Pick<AuditArchive, 'id' | 'events'>): StoredEvent[] | undefined {
  const opened = openPlaintext(keyring, archive.events, contextOf(archive.id));
  return 'plaintext' in opened
    ? (JSON.parse(gunzipSync(Buffer.from(opened.plaintext, 'base64')).toString()) as StoredEvent[])
    : undefined;
}
