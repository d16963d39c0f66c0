import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage, type RequestOptions } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { ignore } from '@/lib/base/async';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { bareHost } from '@/lib/base/url';
import { hostOf, proxyFor } from './proxy';

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export interface Sending extends Pick<RequestOptions, 'method' | 'headers' | 'signal'> {
  /** How long the server may be silent. */
  seconds?: number;
  /** Leaves the connection open for the next request that says so too. Not through a proxy. */
  keep?: boolean;
  /** Takes the body of a 200 as it comes, which is then left out of the answer. */
  sink?: (piece: Buffer) => Promise<void>;
}

const CERTIFICATES: [code: RegExp, problem: string][] = [
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)|CERT_UNTRUSTED/,
    'is not trusted. If your own authority signed it, set NODE_EXTRA_CA_CERTS to that authority’s PEM file',
  ],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, 'has expired or is not valid yet. Renew it, or check this machine’s clock'],
  [/CERT_ALTNAME/, 'is for another name. Use a name that it lists'],
];

function unreachable(whom: string, error: unknown, advice: string): KeywardError {
  if (isKeywardError(error)) return error;
  const code = codeOf(error) ?? (error as Error).name;
  const problem = CERTIFICATES.find(([pattern]) => pattern.test(code))?.[1];
  return new KeywardError(
    'unavailable',
    problem ? `The certificate of ${whom} ${problem} (${code}).` : `Cannot reach ${whom} (${code}). ${advice}`,
  );
}

type Open = (url: URL, options: RequestOptions) => Promise<http.ClientRequest>;

const serverName = (url: URL): string => (isIP(hostOf(url)) ? '' : hostOf(url));

/** TLS with the server itself, through the proxy, which learns only the host and port. */
async function tunnel(proxy: URL, url: URL, open: Open): Promise<Socket> {
  const target = `${url.hostname}:${url.port || 443}`;
  const login = Buffer.from(`${unescape(proxy.username)}:${unescape(proxy.password)}`).toString('base64');
  const headers = { Host: target, ...(proxy.username && { 'Proxy-Authorization': `Basic ${login}` }) };
  // Node would otherwise check the proxy's certificate against the Host header.
  const options = { method: 'CONNECT', path: target, headers, servername: serverName(proxy) };
  const [{ statusCode }, socket] = (await once((await open(new URL(proxy.origin), options)).end(), 'connect').catch(
    (error: unknown) => {
      throw unreachable(`the proxy ${proxy.origin}`, error, 'Check HTTPS_PROXY, or add the server to NO_PROXY.');
    },
  )) as [IncomingMessage, Socket];
  if (statusCode === 200)
    return (await import('node:tls')).connect({ socket, host: hostOf(url), servername: serverName(url) });
  socket.destroy();
  throw new KeywardError(
    'unavailable',
    `The proxy ${proxy.origin} answered ${statusCode} when asked for ${target}. ${statusCode === 407 ? 'Put its user and password in HTTPS_PROXY' : 'Check --url, or add the server to NO_PROXY'}.`,
  );
}

// TLS is loaded only when it is needed, since that takes a tenth of Node's own start.
const libraryFor = async (url: URL): Promise<Pick<typeof http, 'Agent' | 'request'>> =>
  url.protocol === 'https:' ? import('node:https') : http;

const kept: Record<string, http.Agent> = {};

/** How to reach the server when no proxy is between. */
async function directly(url: URL, keep: boolean): Promise<RequestOptions> {
  if (keep) {
    const { Agent } = await libraryFor(url);
    // Node would otherwise probe an idle connection every second.
    return { agent: (kept[url.protocol] ??= new Agent({ keepAlive: true, keepAliveMsecs: 120_000 })) };
  }
  if (url.protocol === 'https:') return {};
  // With no pool, which costs a command more than a second connection would.
  return { createConnection: () => connect(Number(url.port || 80), bareHost(url)), defaultPort: 80 };
}

/** Not `fetch`, which on Node 20 and 22 has no way to use a proxy. No redirect is followed. */
export async function send(
  url: URL,
  { seconds = 120, keep = false, sink, ...options }: Sending,
  body?: Uint8Array,
): Promise<Answer> {
  let request: http.ClientRequest | undefined;
  const silence = (): Error => Object.assign(new Error(), { code: `no answer in ${seconds} seconds` });
  const timer = setTimeout(() => request?.destroy(silence()), seconds * 1000);
  const open: Open = async (to, settings) =>
    (request = (await libraryFor(to)).request(to, settings).on('error', ignore));
  try {
    const proxy = proxyFor(url);
    const socket = proxy && (await tunnel(proxy, url, open));
    const way = socket ? { createConnection: () => socket, defaultPort: 443 } : await directly(url, keep);
    const sent = await open(url, { ...options, ...way });
    const [response] = (await once(sent.end(body), 'response')) as [IncomingMessage];
    const pieces: Buffer[] = [];
    if (sink && response.statusCode === 200)
      for await (const piece of response) await sink(piece as Buffer).then(() => timer.refresh());
    else
      await once(
        response.on('data', (piece: Buffer) => pieces.push(piece) && timer.refresh()),
        'end',
      );
    return { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(pieces) };
  } catch (error) {
    throw unreachable(url.origin, error, 'Check --url and that the server runs.');
  } finally {
    clearTimeout(timer);
  }
}

/** What the server answered in place of a success. */
export class Refusal extends KeywardError {
  constructor(
    readonly answer: Answer,
    ...error: ConstructorParameters<typeof KeywardError>
  ) {
    super(...error);
  }
}

export function notKeyward(server: string, answer: Answer): Refusal {
  const message = `${server} answered ${answer.status}, but not as Keyward does. Check --url and any proxy in front.`;
  return new Refusal(answer, 'unavailable', message);
}

/** In seconds, if the answer names any. */
export const retryAfter = ({ headers }: Answer): number | undefined => Number(headers['retry-after']) || undefined;

// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- The caller knows the route's schema.
export function readAnswer<Result>(server: string, answer: Answer): Result {
  try {
    return JSON.parse(answer.body.toString()) as Result;
  } catch {
    throw notKeyward(server, answer);
  }
}

/** A message comes from whoever the address names, and must not drive the terminal. */
export function refusalIn(server: string, answer: Answer): Refusal {
  type Body = { error?: Partial<Pick<KeywardError, 'code' | 'message' | 'choices'>> } | null;
  const { code, message, choices } = readAnswer<Body>(server, answer)?.error ?? {};
  if (!code || typeof message !== 'string') return notKeyward(server, answer);
  return new Refusal(answer, code, message.replace(/[^\P{Cc}\n]/gu, '\ufffd'), { choices });
}
