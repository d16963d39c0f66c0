import { blank } from './blanker';

type Headers = Record<string, string | string[] | undefined>;

/** Some servers read an underscore as a hyphen. */
const anyOf = (...names: string[]): RegExp => new RegExp(`^(?:${names.join('|').replaceAll('-', '[-_]')})$`);

const OF_ONE_CONNECTION = 'connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|http2-settings';
const OF_THE_CALL = `${OF_ONE_CONNECTION}|host|expect|content-length|accept-encoding`;

/** No upstream can have its credential in one of these. */
export const OWN_HEADER = anyOf(OF_THE_CALL, 'content-type|content-encoding');

const NOT_SENT = anyOf(
  OF_THE_CALL,
  'authorization|x-api-key|x-goog-api-key|api-key|cookie2?',
  // Who the caller is, and which of the credential's accounts pays.
  'origin|referer|via|forwarded|x-forwarded-.*|x-real-ip|x-keyward-.*',
  'openai-organization|openai-project|anthropic-workspace-id|x-goog-user-project',
  // These would change the method or the path after they were checked.
  'x-http-method|x-http-method-override|x-method-override|x-original-.*|x-rewrite-url',
  // These would cut an answer, so that it has half a credential or no usage.
  'range|if-range|request-range|x-goog-fieldmask',
);

const NOT_ANSWERED = anyOf(
  OF_ONE_CONNECTION,
  // A browser would apply these to the dashboard's origin.
  'set-cookie2?|clear-site-data|strict-transport-security|alt-svc|refresh|link|www-authenticate',
  'content-security-policy.*|access-control-.*|service-worker-allowed|nel|report-to|reporting-endpoints',
  // A proxy in front of Keyward would obey these.
  'x-accel-.*|x-sendfile|x-lighttpd-send-file|.*cache-control|surrogate-control|expires',
  'x-content-type-options|ratelimit|ratelimit-policy',
);

/** Both a content coding and a transfer coding leave the bytes unreadable as they are. */
export function codingsOf({ 'content-encoding': content, 'transfer-encoding': transfer }: Headers): string[] {
  if (!content && !transfer) return [];
  const names = [content, transfer].join().toLowerCase().split(',');
  return names.map((name) => name.trim()).filter((name) => !/^(identity|chunked|)$/.test(name));
}

function keptNames(headers: Headers, dropped: RegExp): string[] {
  const ofConnection = String(headers.connection).toLowerCase().split(/[\s,]/);
  return Object.keys(headers).filter((name) => !dropped.test(name) && !ofConnection.includes(name));
}

/** Each name before its value, which Node sends quickest. `incoming` has its names in lower case. */
export function headersToSend(incoming: Headers, own: { header: string; value: string; asJson: boolean }): string[] {
  const ownName = own.header.toLowerCase().replaceAll('_', '-');
  // The answer is read on its way, for the credential and for tokens.
  const headers = [own.header, own.value, 'accept-encoding', 'identity'];
  if (own.asJson) headers.push('content-type', 'application/json');
  for (const name of keptNames(incoming, NOT_SENT)) {
    const value = String(incoming[name]);
    const read = name.replaceAll('_', '-');
    const isReplaced = read === ownName || (own.asJson && read === 'content-type');
    if (!isReplaced && !name.includes('sk-cap-') && !/sk-cap-/i.test(value)) headers.push(name, value);
  }
  return headers;
}

export function headersToAnswer(answered: Headers, spellings: readonly string[]): Headers {
  const headers: Headers = {};
  for (const name of keptNames(answered, NOT_ANSWERED)) {
    const value = String(answered[name]);
    const holds = (spelling: string): boolean =>
      name.length >= spelling.length && name.includes(spelling.toLowerCase());
    if (name.startsWith('content-') || !spellings.some(holds))
      headers[name] = name === 'content-length' ? value : blank(value, spellings);
  }
  headers['content-security-policy'] = "sandbox; default-src 'none'";
  headers['x-content-type-options'] = 'nosniff';
  headers['cache-control'] = 'no-store';
  headers['x-accel-buffering'] = 'no';
  return headers;
}
