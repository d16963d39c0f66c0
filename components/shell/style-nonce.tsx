'use client';

import { setNonce } from 'get-nonce';
import { useState } from 'react';

/** Radix adds a style element while a dialog is open. It must carry the nonce with which this document was loaded. */
export function StyleNonce({ nonce }: { nonce: string }): null {
  useState(() => typeof window !== 'undefined' && setNonce(nonce));
  return null;
}
