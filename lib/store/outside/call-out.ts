// The one way in which the server opens a connection to an address that an admin has typed.
import { lookup } from 'node:dns';
import { once } from 'node:events';
import http, { type ClientRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP, Socket, type LookupFunction } from 'node:net';
import { promisify } from 'node:util';
import { ignore, within } from '@/lib/base/async';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { MINUTE, SECOND } from '@/lib/base/time';
import { bareHost } from '@/lib/base/url';
import { mayConnectTo } from '@/lib/pure/address-rule';

const RULES = { mayConnectTo, seconds: 5, kibibytes: 256 };

type Rules = typeof RULES;

const failure = (url: URL, why: string): KeywardError => new KeywardError('unavailable', `${url.host} ${why}.`);
const refusedAddress = (url: URL): KeywardError => failure(url, 'is at an address that Keyward never connects to');

/** The connection is made to the very addresses that were judged, so a name cannot change its answer in between. */
function judgingLookup(url: URL, isAllowed: typeof mayConnectTo): LookupFunction {
  return (host, options, done) =>
    lookup(host, { ...options, all: true }, (error, found) => {
      if (error) return done(error, []);
      const allowed = found.filter(({ address }) => isAllowed(address));
      if (!allowed[0]) done(refusedAddress(url), []);
      else if (options.all) done(null, allowed);
      else done(null, allowed[0].address, allowed[0].family);
    });
}

/** For when an admin types an address. A name is judged each time that it is called. */
export function refuseAddress(url: URL, field: string): void {
  const host = bareHost(url);
  if (isIP(host) && !mayConnectTo(host))
    throw new KeywardError('invalid_input', refusedAddress(url).message, { field });
}

/** Whether two names lead to one machine, as far as DNS tells in time. */
export async function isSameHost(one: string, other: string): Promise<boolean> {
  async function addressesOf(host: string): Promise<string[]> {
    const found = await within(2 * SECOND, promisify(lookup)(host, { all: true }), Error).catch(() => []);
    return found.map(({ address }) => (/^(127\.|::1$)/.test(address) ? 'loopback' : address));
  }
  if (one === other) return true;
  const [left, right] = await Promise.all([addressesOf(one), addressesOf(other)]);
  return left.some((address) => right.includes(address));
}

function lookupFor(url: URL, rules: Rules): LookupFunction {
  const host = bareHost(url);
  if (isIP(host) && !rules.mayConnectTo(host)) throw refusedAddress(url);
  return judgingLookup(url, rules.mayConnectTo);
}

interface Request {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  headers: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
}

/** It follows no redirect. An error names the host, and neither the rest of the URL nor what was answered. */
async function call<T>(
  url: URL,
  { body, signal: stopping, ...sent }: Request,
  rules: Rules,
  read: (response: IncomingMessage) => T | Promise<T>,
): Promise<T> {
  const signal = AbortSignal.timeout(rules.seconds * SECOND);
  const headers = { 'User-Agent': 'keyward', ...sent.headers };
  const options = { ...sent, headers, agent: false, signal, lookup: lookupFor(url, rules) };
  const request = (url.protocol === 'https:' ? https : http).request(url, options).on('error', ignore);
  const cut = (): void => void request.destroy();
  stopping?.addEventListener('abort', cut);
  try {
    const [response] = (await once(request.end(body), 'response', { signal })) as [IncomingMessage];
    return await read(response);
  } catch (error) {
    if (isKeywardError(error)) throw error;
    throw failure(
      url,
      signal.aborted ? `did not answer in ${rules.seconds} seconds` : `cannot be reached (${codeOf(error)})`,
    );
  } finally {
    stopping?.removeEventListener('abort', cut);
    cut();
  }
}

export async function readAnswer(
  url: URL,
  response: IncomingMessage,
  { kibibytes }: Pick<Rules, 'kibibytes'>,
): Promise<string> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of response as AsyncIterable<Buffer>) {
    if ((size += piece.length) > kibibytes * 1024) throw failure(url, `answered with over ${kibibytes} KiB`);
    pieces.push(piece);
  }
  return Buffer.concat(pieces).toString();
}

export function getText(url: URL, changes: Partial<Rules> = {}): Promise<string> {
  const rules = { ...RULES, ...changes };
  const headers = { Accept: 'application/json, application/jwk-set+json' };
  return call(url, { method: 'GET', headers }, rules, async (response) => {
    if (response.statusCode !== 200) throw failure(url, `answered ${response.statusCode}`);
    return readAnswer(url, response, rules);
  });
}

/** For a caller who makes sense of any answer itself. */
export function ask(
  url: URL,
  request: Request,
  changes: Partial<Rules> = {},
): Promise<{ status: number; headers: IncomingHttpHeaders; text: string }> {
  const rules = { ...RULES, ...changes };
  return call(url, request, rules, async (response) => ({
    status: response.statusCode ?? 0,
    headers: response.headers,
    text: await readAnswer(url, response, rules),
  }));
}

/** Returns the status. The answer's body is never read. */
export function post(url: URL, request: Omit<Request, 'method'>, changes: Partial<Rules> = {}): Promise<number> {
  return call(url, { ...request, method: 'POST' }, { ...RULES, ...changes }, ({ statusCode = 0 }) => statusCode);
}

/** A model may think for minutes before its first word. The providers' SDKs wait as long. */
const STREAM_RULES = { connect: 20 * SECOND, silence: 10 * MINUTE };
/** Under the 5 seconds after which many servers close an idle connection, perhaps just as it is used again. */
const KEPT_OPEN = { keepAlive: true, timeout: 4 * SECOND };
const agents = { http: new http.Agent(KEPT_OPEN), https: new https.Agent(KEPT_OPEN) };
const lookups = new WeakMap<URL, LookupFunction>();

/**
 * For the gateway and for backups, which stream and so have no limit on size. `path` is sent as it is, and
 * `headers` has each name before its value. No redirect is followed.
 */
export function openRequest(
  url: URL,
  { method, path, headers }: { method: string; path: string; headers: string[] },
  { connect, silence } = STREAM_RULES,
): ClientRequest {
  const secure = url.protocol === 'https:';
  if (!lookups.has(url)) lookups.set(url, lookupFor(url, RULES));
  const request = (secure ? https : http).request({
    method,
    path,
    headers: ['host', url.host, ...headers],
    host: bareHost(url),
    port: url.port,
    agent: secure ? agents.https : agents.http,
    lookup: lookups.get(url),
    timeout: silence,
  });
  const giveUp = (why: string, wait: number) => (): void =>
    void request.destroy(failure(url, `${why} ${wait / SECOND} seconds`));
  if (!request.reusedSocket)
    request.once('socket', (socket) => {
      const timer = setTimeout(giveUp('did not connect in', connect), connect);
      for (const event of [secure ? 'secureConnect' : 'connect', 'close'])
        socket.once(event, () => clearTimeout(timer));
    });
  return request.on('timeout', giveUp('was silent for', silence)).on('error', ignore);
}

/** For a database's driver: a socket whose `connect` goes to this URL whatever it is told, and which ends with the work. */
export async function withSocket<T>(
  url: URL,
  work: (socket: Socket & { connect(): Socket }) => Promise<T>,
  changes: Partial<Rules> = {},
): Promise<T> {
  const rules = { ...RULES, ...changes };
  const to = { host: bareHost(url), port: Number(url.port), lookup: lookupFor(url, rules) };
  const socket = new Socket().on('error', ignore);
  const open = socket.connect.bind(socket);
  const connect = (): Socket => open(to);
  const tooMuch = failure(url, `answered with over ${rules.kibibytes} KiB`);
  const isOver = (): boolean => socket.bytesRead > rules.kibibytes * 1024;
  // Under TLS the socket gives no events, but it still counts.
  const meter = setInterval(() => isOver() && socket.destroy(tooMuch), 20);
  try {
    const late = (): Error => failure(url, `did not answer in ${rules.seconds} seconds`);
    return await within(rules.seconds * SECOND, work(Object.assign(socket, { connect })), late);
  } catch (error) {
    throw isOver() ? tooMuch : error;
  } finally {
    clearInterval(meter);
    socket.destroy();
  }
}
