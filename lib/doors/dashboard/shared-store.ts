import type { Store } from '@/lib/store/store';

/** Request headers that the listener always overwrites before Next sees them. */
export const ADDRESS_HEADER = 'x-keyward-address';
export const CHECKSUM_HEADER = 'x-keyward-client-checksum';
export const NONCE_HEADER = 'x-keyward-nonce';
export const PAGE_HEADER = 'x-keyward-page';

// Next bundles this module a second time, so a module variable would not be shared.
const slot = globalThis as { [key: symbol]: Store | undefined };
const STORE = Symbol.for('keyward.store');

export function shareStore(store: Store): void {
  slot[STORE] = store;
}

export function sharedStore(): Store {
  const store = slot[STORE];
  if (!store) throw new Error('The dashboard runs only inside "keyward start".');
  return store;
}
