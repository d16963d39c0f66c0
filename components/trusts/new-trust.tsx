'use client';

import { Plus } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { trustNameFor } from '@/components/command-line/recipes';
import { IfMay } from '@/components/shell/dashboard-context';
import { useAction } from '@/components/shell/use-action';
import { FormModal } from '@/components/ui/dialog';
import { AreaField, SelectField, TextField } from '@/components/ui/fields';
import { Folded } from '@/components/ui/folded';
import type { Fields } from '@/components/ui/form';
import { LinkedOpener } from '@/components/ui/linked-opener';
import { refusal } from '@/components/ui/result';
import { useQuery } from '@/components/ui/use-query';
import { trustLink } from '@/lib/base/links';
import type { Failure } from '@/lib/base/result';
import { createTrustAction } from '@/lib/doors/dashboard/actions/trusts';
import type { BoundClaims } from '@/lib/pure/schemas/trusts';
import { PRESETS, readClaimLines, type Preset } from './presets';
import { CLAIMS_HINT, KeyOrigin, LifetimeField } from './trust-fields';

interface Props {
  clients: string[];
  /** The audience that the command asks for by default. */
  origin: string;
}

const PAIR = 'grid grid-cols-1 gap-4 sm:grid-cols-2';

function readClaims(preset: Preset, field: Fields): { ok: true; claims: BoundClaims } | Failure {
  const wrong = preset.inputs.find(({ name, required }) => required?.test(field(name)) === false);
  if (wrong) return refusal(`That does not look like ${wrong.placeholder}. ${wrong.hint}`, wrong.name);
  const own = preset.claims(field);
  const more = readClaimLines(field('claims'));
  if (typeof more === 'number') return refusal(`Line ${more} is not claim=pattern.`, 'claims');
  const twice = Object.keys(more).find((name) => Object.hasOwn(own, name));
  return twice
    ? refusal(`The fields above bind ${twice} already.`, 'claims')
    : { ok: true, claims: { ...own, ...more } };
}

function TrustForm({ clients, origin, onClose }: Props & { onClose: () => void }): ReactNode {
  const createTrust = useAction(createTrustAction);
  const query = useQuery();
  const router = useRouter();
  const [kind, setKind] = useState(Object.hasOwn(PRESETS, query.get('preset')) ? query.get('preset') : 'github');
  const preset = PRESETS[kind] as Preset;
  const client = clients.find((name) => name === query.get('client'));
  return (
    <FormModal
      title="New trust"
      description="A job that brings a matching token gets a short-lived key."
      submit="Create"
      onClose={onClose}
      action={(typed) => {
        const field: Fields = (name) => typed(name).trim();
        const bound = readClaims(preset, field);
        if (!bound.ok) return bound;
        const missing = { url: 'jwksUrl', jwks: 'jwks' }[field('keysFrom')];
        if (missing && !field(missing)) return refusal('Fill this in, or choose discovery.', missing);
        return createTrust({
          name: field('name'),
          issuer: field('issuer'),
          audience: field('audience'),
          claims: bound.claims,
          jwksUrl: field('jwksUrl') || undefined,
          jwks: field('jwks') || undefined,
          ttlSeconds: Number(field('ttlSeconds')),
          grants: field('client') ? [{ level: 'read', client: field('client') }] : [],
        });
      }}
      onDone={({ id }) => router.replace(trustLink(id))}
    >
      <div className={PAIR}>
        <SelectField
          name="preset"
          label="For"
          value={kind}
          onChange={(event) => setKind(event.target.value)}
          options={Object.entries(PRESETS).map(([name, { label }]) => [name, label])}
        />
        <TextField
          name="name"
          label="Name"
          placeholder="billing-deploy"
          defaultValue={client && trustNameFor(client, kind)}
        />
      </div>
      {preset.inputs.length > 0 && (
        <div key={`${kind} inputs`} className={PAIR}>
          {preset.inputs.map(({ name, label, hint, placeholder }) => (
            <TextField key={name} {...{ name, label, hint, placeholder }} />
          ))}
        </div>
      )}
      <div className={PAIR}>
        <SelectField
          name="client"
          label="It reads"
          defaultValue={client}
          options={[['', 'Nothing yet'], ...clients.map((name) => [name, name] as const)]}
        />
        <LifetimeField />
      </div>
      <Folded key={kind} title="Claims, issuer and audience" open={!preset.issuer || preset.keysFrom !== 'discovery'}>
        <AreaField
          name="claims"
          label={preset.inputs.length > 0 ? 'More claims' : 'Claims'}
          rows={2}
          hint={CLAIMS_HINT}
        />
        <TextField name="issuer" label="Issuer" defaultValue={preset.issuer} hint={preset.issuerHint} />
        <KeyOrigin
          from={preset.keysFrom}
          hint={preset.keysFrom === 'jwks' && 'From kubectl get --raw /openid/v1/jwks'}
        />
        <TextField
          name="audience"
          label="Audience"
          defaultValue={origin}
          hint="The job must ask for a token with this."
        />
      </Folded>
    </FormModal>
  );
}

export function NewTrust(props: Props): ReactNode {
  const label = (
    <>
      <Plus /> New trust
    </>
  );
  return (
    <IfMay action="trust.create">
      <LinkedOpener name="new" variant="primary" label={label}>
        {(close) => <TrustForm {...props} onClose={close} />}
      </LinkedOpener>
    </IfMay>
  );
}
