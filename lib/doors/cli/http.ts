import { once } from 'node:events';
import http, { type IncomingHttpHeaders, type IncomingMessage, type RequestOptions } from 'node:http';
import https from 'node:https';
import { isIP, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { buffer } from 'node:stream/consumers';
import tls from 'node:tls';
import { ignore } from '@/lib/base/async';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { hostOf, proxyFor } from './proxy';

export interface Answer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const TIMEOUT = 120_000;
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
  const why = code === 'ABORT_ERR' ? `no answer in ${TIMEOUT / 1000} seconds` : code;
  return new KeywardError(
    'unavailable',
    problem ? `The certificate of ${whom} ${problem} (${code}).` : `Cannot reach ${whom} (${why}). ${advice}`,
  );
}

const requestTo = (url: URL, options: RequestOptions): http.ClientRequest =>
  (url.protocol === 'https:' ? https : http).request(url, options).on('error', ignore);

const serverName = (url: URL): string => (isIP(hostOf(url)) ? '' : hostOf(url));

/** TLS with the server itself, through the proxy, which learns only the host and port. */
async function tunnel(proxy: URL, url: URL, signal: AbortSignal): Promise<Socket> {
  const target = `${url.hostname}:${url.port || 443}`;
  const login = Buffer.from(`${unescape(proxy.username)}:${unescape(proxy.password)}`).toString('base64');
  const headers = { Host: target, ...(proxy.username && { 'Proxy-Authorization': `Basic ${login}` }) };
  // Node would otherwise check the proxy's certificate against the Host header.
  const options = { method: 'CONNECT', path: target, headers, signal, servername: serverName(proxy) };
  const [{ statusCode }, socket] = (await once(requestTo(new URL(proxy.origin), options).end(), 'connect').catch(
    (error: unknown) => {
      throw unreachable(`the proxy ${proxy.origin}`, error, 'Check HTTPS_PROXY, or add the server to NO_PROXY.');
    },
  )) as [IncomingMessage, Socket];
  if (statusCode === 200) return tls.connect({ socket, host: hostOf(url), servername: serverName(url) });
  socket.destroy();
  throw new KeywardError(
    'unavailable',
    `The proxy ${proxy.origin} answered ${statusCode} when asked for ${target}. ${statusCode === 407 ? 'Put its user and password in HTTPS_PROXY' : 'Check --url, or add the server to NO_PROXY'}.`,
  );
}

/** Not `fetch`, which on Node 20 and 22 has no way to use a proxy. No redirect is followed. */
export async function send(
  url: URL,
  options: Pick<RequestOptions, 'method' | 'headers'>,
  body?: Uint8Array,
): Promise<Answer> {
  const signal = AbortSignal.timeout(TIMEOUT);
  try {
    const proxy = proxyFor(url);
    const socket = proxy && (await tunnel(proxy, url, signal));
    const request = requestTo(url, {
      ...options,
      signal,
      ...(socket && { createConnection: () => socket, defaultPort: 443 }),
    });
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    return { status: response.statusCode ?? 0, headers: response.headers, body: await buffer(response) };
  } catch (error) {
    throw unreachable(url.origin, error, 'Check --url and that the server runs.');
  }
}
