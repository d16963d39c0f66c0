// The one way in which the server opens a connection to an address that an admin has typed.
import { lookup } from 'node:dns';
import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { ignore } from '@/lib/base/async';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { SECOND } from '@/lib/base/time';
import { bareHost } from '@/lib/base/url';
import { mayConnectTo } from '@/lib/pure/address-rule';

const RULES = { mayConnectTo, seconds: 5, kibibytes: 256 };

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

/** It follows no redirect. An error names the host, and neither the rest of the URL nor what was answered. */
export async function getText(url: URL, changes: Partial<typeof RULES> = {}): Promise<string> {
  const rules = { ...RULES, ...changes };
  const host = bareHost(url);
  if (isIP(host) && !rules.mayConnectTo(host)) throw refusedAddress(url);
  const signal = AbortSignal.timeout(rules.seconds * SECOND);
  const headers = { Accept: 'application/json, application/jwk-set+json', 'User-Agent': 'keyward' };
  const options = { agent: false, headers, signal, lookup: judgingLookup(url, rules.mayConnectTo) };
  const request = (url.protocol === 'https:' ? https : http).get(url, options).on('error', ignore);
  try {
    const [response] = (await once(request, 'response', { signal })) as [IncomingMessage];
    if (response.statusCode !== 200) throw failure(url, `answered ${response.statusCode}`);
    const pieces: Buffer[] = [];
    let size = 0;
    for await (const piece of response as AsyncIterable<Buffer>) {
      if ((size += piece.length) > rules.kibibytes * 1024)
        throw failure(url, `answered with over ${rules.kibibytes} KiB`);
      pieces.push(piece);
    }
    return Buffer.concat(pieces).toString();
  } catch (error) {
    if (isKeywardError(error)) throw error;
    throw failure(
      url,
      signal.aborted ? `did not answer in ${rules.seconds} seconds` : `cannot be reached (${codeOf(error)})`,
    );
  } finally {
    request.destroy();
  }
}
