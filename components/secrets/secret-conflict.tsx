import type { ReactNode } from 'react';
import type { Result } from '@/lib/base/result';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { ClientRights } from './client-rights';
import { SecretValue } from './secret-value';

/** A secret as it is now, which is not as an edit expected. With version 0 it has been deleted. */
export type Current = SecretRef & { version: number };

export function currentIn(result: Result<unknown>): Current | undefined {
  return result.ok ? undefined : (result.current as Current | undefined);
}

export function SecretConflict({ client, name, version }: Current): ReactNode {
  return (
    <>
      <p>
        {name} has changed in {client} since the page showed it, and{' '}
        {version ? `is now at version ${version}` : 'has been deleted'}. Nothing was saved, and what you entered is
        kept. Save again to go ahead all the same.
      </p>
      {version > 0 && (
        // Whoever may write may read.
        <ClientRights level="read" seesHistory={false}>
          <SecretValue raw readable {...{ client, name, version }} label={`the current ${name}`} />
        </ClientRights>
      )}
    </>
  );
}
