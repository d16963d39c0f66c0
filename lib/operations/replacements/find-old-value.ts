import { KeywardError } from '@/lib/base/errors';
import type { HomePlace } from '@/lib/operations/holders/old-value';
import { guardedAmong } from '@/lib/operations/protection/guards';
import { includedHomeOf, noSuchSecret } from '@/lib/operations/secrets/find';
import { readerOf } from '@/lib/operations/secrets/includes';
import { currentVersions, openFreshPlaintext } from '@/lib/operations/secrets/versions';
import { sourceSecrets } from '@/lib/operations/sources/source-secrets';
import { homePlaceOf } from '@/lib/operations/values/places';
import { placeOrder } from '@/lib/pure/schemas/holders';
import { PROVIDERS, providerOf, type ProviderId } from '@/lib/pure/providers';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { SecretRef } from '@/lib/pure/schemas/secrets';
import { about } from '@/lib/store/chain/event';
import { digestOf } from '@/lib/store/keyring/digests';
import { requirePlaintext } from '@/lib/store/keyring/seal-value';
import { allowOnClient } from '@/lib/store/rights/allow';
import type { Caller } from '@/lib/store/rights/caller';
import { reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { freshKeyring } from '@/lib/store/write';
import { placesInSight, type Viewer, viewerOf } from './describe-replacement';
import { reachesClient } from './replacement-row';

const action = 'replacement.start';

export interface OldValue {
  plaintext: string;
  version: number;
  viewer: Viewer;
  /** Those that the caller can change, beginning with the one that was named. */
  places: [HomePlace, ...HomePlace[]];
  /** Those in sight that they cannot. */
  fixed: HomePlace[];
}

/** An included secret is replaced at its home. A template follows its parts, so it is no place to write. */
export async function findOldPlaintext(store: Store, caller: Caller, ref: SecretRef): Promise<OldValue> {
  const { name } = ref;
  const asked = await allowOnClient(store, caller, action, about.secret(ref.client, name));
  const included = await includedHomeOf(readerOf(store), asked, name);
  const home = included ? await allowOnClient(store, caller, action, about.secret(included.name, name)) : asked;
  const [row] = await currentVersions(store.db.sql, home.id, ['s.name = ?', name]);
  if (!row) throw noSuchSecret(ref);
  if (row.template)
    throw new KeywardError('conflict', `${name} is a template. Replace the secret that it is made from.`);
  const source = (await sourceSecrets(store.db.orm, home.id)).get(name);
  if (source)
    throw new KeywardError('conflict', `${name} belongs to the source ${source}. An admin can rotate it there.`);
  const plaintext = requirePlaintext(await openFreshPlaintext(store, row), `${home.name}/${name}`);
  if (!plaintext)
    throw new KeywardError('conflict', `${name} is empty, so there is nothing to replace. Set it instead.`);

  const viewer = await viewerOf(store, caller);
  const first = { clientId: home.id, client: home.name, name };
  const others = (await placesInSight(store.db.sql, viewer, [digestOf(await freshKeyring(store), name, plaintext)]))
    .filter((place) => !place.template && placeOrder(place) !== placeOrder(first))
    .map((place) => ({ clientId: place.clientId, client: place.client, name: place.name }));
  const mayWrite = await reachesClient(store, await reachOf(store, caller, action));
  const sources = await store.db.orm.source.findMany({
    select: { clientId: true, usernameSecret: true, passwordSecret: true },
  });
  const ofSources = new Set(
    sources.flatMap(({ clientId, usernameSecret, passwordSecret }) =>
      [usernameSecret, passwordSecret].map((secret) => homePlaceOf({ clientId, name: secret })),
    ),
  );
  const isFixed = (place: HomePlace): boolean => !mayWrite(place) || ofSources.has(homePlaceOf(place));
  const places: OldValue['places'] = [first, ...others.filter((place) => !isFixed(place))];
  return { plaintext, version: row.version, viewer, places, fixed: others.filter(isFixed) };
}

export interface ReplacementOffer extends SecretRef {
  version: number;
  places: SecretRef[];
  fixed: SecretRef[];
  /** The clients of those places that one person cannot change. */
  guarded: string[];
  provider?: { id: ProviderId; name: string; page: string };
}

/** For the wizard's first step. Of the value it tells only who issued it. */
export async function offerReplacement(store: Store, caller: Caller, ref: SecretRef): Promise<ReplacementOffer> {
  const { plaintext, version, places, fixed } = await findOldPlaintext(store, caller, ref);
  const refOf = ({ client, name }: SecretRef): SecretRef => ({ client, name });
  const first = (all: SecretRef[]): SecretRef[] => all.slice(0, LIMITS.places).map(refOf);
  const guarded = await guardedAmong(
    store.db.sql,
    first(places).map(({ client }) => client),
  );
  const id = providerOf(plaintext);
  const provider = id && { id, name: PROVIDERS[id].name, page: PROVIDERS[id].page };
  return { ...refOf(places[0]), version, places: first(places), fixed: first(fixed), guarded, provider };
}
