import sodium from 'libsodium-wrappers';
import { startStandIn, tick, type Asked, type Reply, type StandIn } from './stand-in';

export interface GitHub extends StandIn {
  /** The opened secrets of acme/shop, or of one of its environments. */
  values: (environment?: string) => Record<string, string>;
  /** As a person would. Without a value it deletes. */
  set: (name: string, value?: string, environment?: string) => void;
}

interface Secret {
  value: string;
  at: string;
}
type Secrets = Map<string, Secret>;
type Body = { encrypted_value: string; key_id: string } | undefined;

const ROUTE = /^\/repos\/acme\/shop\/(?:actions|environments\/([^/]+))\/secrets(?:\/([^/]+))?$/;
/** Fewer than Keyward asks for, so that every longer list has pages. */
const PAGE = 30;
const KEY_ID = '568250167242549743';

export async function startGitHub(): Promise<GitHub> {
  await sodium.ready;
  const { publicKey, privateKey } = sodium.crypto_box_keypair();
  const all: Partial<Record<string, Secrets>> = {};
  const secretsOf = (environment = ''): Secrets => (all[environment] ??= new Map<string, Secret>());
  const set: GitHub['set'] = (name, value, environment) => {
    if (value === undefined) secretsOf(environment).delete(name.toUpperCase());
    else secretsOf(environment).set(name.toUpperCase(), { value, at: new Date(tick()).toISOString() });
  };

  function put(name: string, body: Body, environment?: string): Reply {
    const isNew = !secretsOf(environment).has(name.toUpperCase());
    if (!/^(?!GITHUB_)[A-Z_]\w*$/i.test(name) || body?.key_id !== KEY_ID)
      return [422, { message: 'Not a valid secret' }];
    const value = Buffer.from(
      sodium.crypto_box_seal_open(Buffer.from(body.encrypted_value, 'base64'), publicKey, privateKey),
    );
    if (value.length > 48 * 1024 || (isNew && secretsOf(environment).size >= 100))
      return [422, { message: 'Too much' }];
    set(name, value.toString(), environment);
    return isNew ? [201, {}] : [204];
  }

  function answer({ method, path, query, body }: Asked<Body>, isAllowed: boolean): Reply {
    const [found, encoded, name] = ROUTE.exec(path) ?? [];
    const environment = encoded && decodeURIComponent(encoded);
    if (!isAllowed) return [401, { message: 'Bad credentials' }];
    if (!found) return [404, { message: 'Not Found' }];
    const secrets = secretsOf(environment);
    if (name === 'public-key') return [200, { key_id: KEY_ID, key: Buffer.from(publicKey).toString('base64') }];
    if (name && method === 'PUT') return put(name, body, environment);
    if (name) return secrets.delete(name.toUpperCase()) ? [204] : [404, { message: 'Not Found' }];
    const listed = [...secrets].map(([key, { at }]) => ({ name: key, created_at: at, updated_at: at }));
    const page = Number(query.page ?? 1);
    return [200, { total_count: listed.length, secrets: listed.slice((page - 1) * PAGE, page * PAGE) }];
  }

  const values: GitHub['values'] = (environment) =>
    Object.fromEntries([...secretsOf(environment)].map(([name, { value }]) => [name, value]));
  return Object.assign(await startStandIn('github_pat_made-up', answer), { values, set });
}
