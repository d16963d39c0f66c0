import type { RequestRecord } from '@/lib/pure/schemas/requests';
import type { Request } from '@/lib/store/db/database';
import { sealedSettings } from '@/lib/store/keyring/sealed-settings';

export interface Terms
  extends Pick<Request, 'clientId' | 'hash' | 'actor'>, Pick<RequestRecord, 'names' | 'note' | 'createdBy'> {
  expiresAt: number;
}

export const sealedTerms = sealedSettings<'request', Terms, Request>(
  'request',
  () => 'The request',
  (terms, row) =>
    (['clientId', 'hash', 'actor'] as const).every((field) => terms[field] === row[field]) &&
    terms.expiresAt === Number(row.expiresAt),
);

export function toRequestRecord(row: Request, client: string, terms: Terms | undefined): RequestRecord {
  const { names = [], note = '', createdBy = '' } = terms ?? {};
  return {
    id: row.id,
    client,
    names,
    note,
    createdAt: row.createdAt.toISOString(),
    createdBy,
    expiresAt: row.expiresAt.toISOString(),
  };
}
