'use client';

import { useState, type ReactNode } from 'react';
import { AreaField, SelectField, TextField } from '@/components/ui/fields';
import { plural } from '@/lib/base/text';

const KEY_ORIGINS = { discovery: 'By discovery, from the issuer', url: 'From an address', jwks: 'Pasted here' };
const LIFETIMES = [300, 900, 3600, 21_600];

export const CLAIMS_HINT = 'One claim=pattern on each line. Every claim must match; repeat one for alternatives.';

export function describeLifetime(seconds: number): string {
  if (seconds % 3600 === 0) return plural(seconds / 3600, 'hour');
  return seconds % 60 === 0 ? plural(seconds / 60, 'minute') : plural(seconds, 'second');
}

export function LifetimeField({ seconds = 900 }: { seconds?: number }): ReactNode {
  const choices = [...new Set([...LIFETIMES, seconds])].sort((one, other) => one - other);
  const options = choices.map((one) => [String(one), describeLifetime(one)] as const);
  return <SelectField name="ttlSeconds" label="A key lasts" defaultValue={seconds} options={options} />;
}

export function KeyOrigin({ from, url, hint }: { from: string; url?: string; hint?: string | false }): ReactNode {
  const [origin = from, setOrigin] = useState<string>();
  return (
    <>
      <SelectField
        name="keysFrom"
        label="Its keys"
        value={origin}
        onChange={(event) => setOrigin(event.target.value)}
        options={Object.entries(KEY_ORIGINS)}
      />
      {origin === 'url' && (
        <TextField name="jwksUrl" label="Address of the JWKS" placeholder="https://" defaultValue={url} />
      )}
      {origin === 'jwks' && <AreaField name="jwks" label="JWKS" rows={3} hint={hint} />}
    </>
  );
}
