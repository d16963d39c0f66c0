import { startStandIn, type Asked, type Reply, type StandIn } from './stand-in';

interface Binding {
  name: string;
  type: string;
  text?: string;
}

export interface Cloudflare extends StandIn {
  /** Those of the Worker shop in the account acme. */
  bindings: Map<string, Binding>;
  values: () => Record<string, string | undefined>;
}

const SCRIPT = '/accounts/acme/workers/scripts/shop';

const success = (result: object): Reply => [200, { success: true, errors: [], messages: [], result }];
const failure = (status: number, code: number): Reply => [
  status,
  { success: false, errors: [{ code, message: 'Refused' }], messages: [], result: null },
];
const shown = ({ text, ...binding }: Binding): Binding =>
  binding.type === 'secret_text' ? binding : { ...binding, text };

export async function startCloudflare(): Promise<Cloudflare> {
  const bindings = new Map<string, Binding>();
  const secrets = (): Binding[] => [...bindings.values()].filter(({ type }) => type === 'secret_text');

  function answer(
    { method, path, body }: Asked<{ secrets: Record<string, Binding | null> }>,
    isAllowed: boolean,
  ): Reply {
    if (!isAllowed) return failure(403, 10000);
    if (method === 'GET' && path === `${SCRIPT}/settings`)
      return success({ bindings: [...bindings.values()].map(shown) });
    if (method !== 'PATCH' || path !== `${SCRIPT}/secrets-bulk`) return failure(404, 10007);
    const changes = Object.entries(body.secrets);
    if (changes.length > 100) return failure(400, 10021);
    if (changes.some(([name]) => (bindings.get(name)?.type ?? 'secret_text') !== 'secret_text'))
      return failure(400, 10053);
    if (changes.some(([, secret]) => Buffer.byteLength(secret?.text ?? '') > 5120)) return failure(400, 10054);
    for (const [name, secret] of changes)
      if (secret) bindings.set(name, secret);
      else bindings.delete(name);
    return success(Object.fromEntries(secrets().map((secret) => [secret.name, shown(secret)])));
  }

  const values: Cloudflare['values'] = () => Object.fromEntries(secrets().map(({ name, text }) => [name, text]));
  return Object.assign(await startStandIn('made-up-cloudflare-token', answer), { bindings, values });
}
