import { KeywardError } from '@/lib/base/errors';
import { newId } from '@/lib/pure/crypto/id';
import { completeProbe, PROVIDERS, providerOf, revokePageOf } from '@/lib/pure/providers';
import { placeOrder } from '@/lib/pure/schemas/holders';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { NewReplacement, ReplacementRecord } from '@/lib/pure/schemas/replacements';
import { about } from '@/lib/store/chain/event';
import type { KnownClient } from '@/lib/store/keyring/signatures';
import type { Answer } from '@/lib/store/outside/ask-probe';
import { refuseAddress } from '@/lib/store/outside/call-out';
import { allow, allowOnClient } from '@/lib/store/rights/allow';
import { type Caller, nameOf } from '@/lib/store/rights/caller';
import { requireRecentSignIn } from '@/lib/store/rights/recent-sign-in';
import type { Store } from '@/lib/store/store';
import { rehearse, write } from '@/lib/store/write';
import { describeReplacement } from './describe-replacement';
import { findOldPlaintext, type OldValue } from './find-old-value';
import { findOtherPlaces } from './other-places';
import { recordOnPlaces, sealedReplacement, type Settings } from './replacement-row';
import { tryValue } from './try-value';
import { writePlaces } from './write-places';

const action = 'replacement.start';

/** The caller's right to each place is checked before anything is said of its value. */
async function choosePlaces(
  store: Store,
  caller: Caller,
  old: OldValue,
  wanted: NewReplacement['places'],
): Promise<Settings['places']> {
  if (!wanted && old.places.length > LIMITS.places)
    throw new KeywardError('too_large', 'A replacement is limited to 500 places. Choose some of them.');
  if (!wanted) return old.places;
  const offered = new Set(old.places.map(placeOrder));
  for (const { client, name } of wanted.filter((place) => !offered.has(placeOrder(place)))) {
    await allowOnClient(store, caller, action, about.secret(client, name));
    const why = 'has another value, or is a template, an included secret or that of a source';
    throw new KeywardError('conflict', `${client}/${name} ${why}. Nothing was changed.`, { field: 'places' });
  }
  const chosen = new Set(wanted.map(placeOrder));
  return old.places.filter((place) => chosen.has(placeOrder(place))) as Settings['places'];
}

function requireWorking({ verdict, said }: Answer): void {
  if (verdict === 'refused')
    throw new KeywardError('invalid_input', `The new value does not work: ${said} Nothing was stored.`, {
      field: 'value',
    });
  if (verdict === 'unknown')
    throw new KeywardError(
      'conflict',
      `The probe cannot tell whether the new value works. ${said} Nothing was stored. Try again, or go without the probe.`,
    );
}

/** The places change and the replacement is stored in one write, so a crash leaves both or neither. */
export async function startReplacement(
  store: Store,
  caller: Caller,
  input: NewReplacement,
): Promise<ReplacementRecord> {
  const { value, leaked = false, expectedVersion, propose } = input;
  const old = await findOldPlaintext(store, caller, input);
  const probe = input.probe && completeProbe(input.probe);
  if (probe) {
    await allow(store, caller, 'replacement.probe', about.secret(input.client, input.name));
    requireRecentSignIn(caller);
    refuseAddress(new URL(probe.url), 'probe');
  }
  if (expectedVersion !== undefined && expectedVersion !== old.version)
    throw new KeywardError(
      'version_conflict',
      `${input.name} has been changed meanwhile. Look at it again before you replace it.`,
    );
  if (value === old.plaintext)
    throw new KeywardError('invalid_input', 'That is the value which it has now. Give the new one.', {
      field: 'value',
    });

  const places = await choosePlaces(store, caller, old, input.places);
  const clients = new Map<string, KnownClient>();
  for (const { clientId, client, name } of places)
    if (!clients.has(clientId))
      clients.set(clientId, await allowOnClient(store, caller, action, about.secret(client, name)));
  const values = { old: old.plaintext, new: value };
  if (probe) requireWorking(await tryValue(store, caller, { places, probe, values }, 'new'));
  const issuer = providerOf(old.plaintext);
  const settings: Settings = {
    ...{ places, probe, leaked, createdBy: nameOf(caller), values },
    others: await findOtherPlaces(store, places, old.plaintext),
    provider: issuer ? PROVIDERS[issuer].name : null,
    revokeUrl: revokePageOf(old.plaintext) ?? null,
  };

  const row = await (input.dryRun ? rehearse : write)(store, async (tx) => {
    if ((await tx.orm.replacement.count({ where: { endedAt: null } })) >= LIMITS.replacements)
      throw new KeywardError('conflict', `${LIMITS.replacements} replacements are open. Finish some first.`);
    const note = leaked ? 'Replacement of a leaked value' : 'Replacement';
    settings.steps = await writePlaces(store, tx, caller, {
      clients,
      places,
      from: old.plaintext,
      to: value,
      note,
      propose,
    });
    const id = newId();
    recordOnPlaces(tx, caller, settings, { action, details: { id, leaked, probe: probe && new URL(probe.url).host } });
    return tx.orm.replacement.create({
      data: { id, createdAt: tx.now, ...sealedReplacement.seal(tx.keyring, id, settings) },
    });
  });
  return describeReplacement(store, old.viewer, input.dryRun ? { ...row, id: null } : row, settings);
}
