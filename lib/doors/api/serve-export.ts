import { someNames } from '@/lib/base/text';
import { fetchFilePlaintext, type Export } from '@/lib/operations/fetching/export-secrets';
import { waitForChange } from '@/lib/operations/fetching/wait-for-change';
import type { Admitted } from '@/lib/operations/keys/gate';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { download, type Exchange, type Reply } from './exchange';

/** RFC 9110, section 13.1.2: a list, compared weakly, since a proxy that compresses puts `W/` before a tag. */
function matcherOf(header: string): (tag: string) => boolean {
  const tags = header.split(',').map((entry) => entry.trim().replace(/^W\/|"/g, ''));
  return (tag) => tags.includes(tag) || tags.includes('*');
}

export async function serveExport(
  store: Store,
  first: Caller,
  input: Export & { wait?: number },
  { admitted, exchange }: { admitted: Admitted; exchange: Exchange },
): Promise<Reply> {
  const { incoming, outgoing, headers } = exchange;
  let caller = first;
  const known = incoming.headers['if-none-match'];
  if (known) {
    const gone = new AbortController();
    if (input.wait) outgoing.once('close', () => gone.abort());
    const again = async (): Promise<Caller> => (await admitted.again()).caller;
    const found = await waitForChange(store, caller, input, { has: matcherOf(known), again, signal: gone.signal });
    if ('unchanged' in found) return { status: 304, headers: { ETag: `"${found.unchanged}"` } };
    ({ caller } = found);
  }
  const file = await fetchFilePlaintext(store, caller, input);
  headers.ETag = `"${file.tag}"`;
  headers['Keyward-Revision'] = String(file.revision);
  if (file.personal.length > 0) headers['Keyward-Personal'] = someNames(file.personal);
  if (file.fleeting) headers['Keyward-Protected'] = 'true';
  if (file.warning) headers['Keyward-Warning'] = file.warning;
  return download(file, file.plaintext);
}
