'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { useBasis } from '@/components/ui/basis';
import { FormModal, Opener } from '@/components/ui/dialog';
import { AreaField, TextField } from '@/components/ui/fields';
import { editedIn, type Fields } from '@/components/ui/form';
import { refusal } from '@/components/ui/result';
import { toast } from '@/components/ui/toast';
import { updateTrustAction } from '@/lib/doors/dashboard/actions/trusts';
import type { TrustRecord } from '@/lib/pure/schemas/trusts';
import { readClaimLines } from './presets';
import { CLAIMS_HINT, describeLifetime, KeyOrigin, LifetimeField } from './trust-fields';

function EditForm(props: { trust: TrustRecord; onClose: () => void }): ReactNode {
  const update = useAction(updateTrustAction);
  const basis = useBasis(props.trust, {
    issuer: 'Issuer',
    audience: 'Audience',
    claims: 'Claims',
    keysFrom: 'Its keys',
    jwksUrl: 'Address of the JWKS',
    ttlSeconds: ['A key lasts', describeLifetime],
  });
  const { id, name, issuer, audience, claims, keysFrom, jwksUrl, ttlSeconds } = basis.shown;
  const lines = Object.entries(claims).flatMap(([claim, all]) => [all].flat().map((one) => `${claim}=${one}`));
  const shown = { issuer, audience, claims: lines.join('\n'), keysFrom, jwksUrl, jwks: '', ttlSeconds };

  function save(
    field: Fields,
    basedOn: Record<string, unknown>,
  ): ReturnType<typeof update> | ReturnType<typeof refusal> {
    const edited = editedIn(field, shown);
    const bound = edited('claims') === undefined ? undefined : readClaimLines(field('claims'));
    if (typeof bound === 'number') return refusal(`Line ${bound} is not claim=pattern.`, 'claims');
    const needed = { url: 'jwksUrl', jwks: edited('keysFrom') && 'jwks' }[field('keysFrom')];
    if (needed && !field(needed).trim()) return refusal('Fill this in, or choose discovery.', needed);
    return update({
      id,
      basedOn,
      issuer: edited('issuer'),
      audience: edited('audience'),
      claims: bound,
      jwksUrl: field('keysFrom') === 'url' ? edited('jwksUrl') : undefined,
      jwks: edited('keysFrom') === 'discovery' ? null : edited('jwks'),
      ttlSeconds: Number(edited('ttlSeconds')) || undefined,
    });
  }

  return (
    <FormModal
      title={`Edit ${name}`}
      description="It keeps its access. Other claims, or another issuer or audience, end its keys that are in force."
      submit="Save"
      action={(field) => basis.send((basedOn) => save(field, basedOn))}
      onDone={() => toast(`Saved ${name}.`)}
      onClose={props.onClose}
    >
      <KeyOrigin
        from={keysFrom}
        url={jwksUrl ?? ''}
        hint={keysFrom === 'jwks' && 'Leave it empty to keep the stored keys.'}
      />
      <AreaField name="claims" label="Claims" rows={3} defaultValue={shown.claims} hint={CLAIMS_HINT} />
      <TextField name="issuer" label="Issuer" defaultValue={issuer} />
      <TextField name="audience" label="Audience" defaultValue={audience} />
      <LifetimeField seconds={ttlSeconds} />
    </FormModal>
  );
}

export function EditTrust({ trust }: { trust: TrustRecord }): ReactNode {
  return <Opener label="Edit">{(close) => <EditForm trust={trust} onClose={close} />}</Opener>;
}
