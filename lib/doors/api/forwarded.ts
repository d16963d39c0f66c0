import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { KeywardError } from '@/lib/base/errors';
import type { Config } from '@/lib/store/config/config';

function entries(incoming: IncomingMessage, header: string): string[] {
  return (incoming.headers[header] as string | undefined)?.split(',').map((entry) => entry.trim()) ?? [];
}

/** Each proxy appends the address that it saw, so only the entries that trusted proxies added count. The rest is the caller's word. */
export function callerAddress(incoming: IncomingMessage, { trustedProxies }: Config): string | null {
  let address = incoming.socket.remoteAddress;
  if (trustedProxies > 0) {
    const chain = entries(incoming, 'x-forwarded-for');
    const forwarded = chain[Math.max(0, chain.length - trustedProxies)]?.replace(
      /^\[(.*)\](:\d+)?$|^([\d.]+):\d+$/,
      '$1$3',
    );
    if (forwarded && isIP(forwarded)) address = forwarded;
  }
  return address?.startsWith('::ffff:') ? address.slice('::ffff:'.length) : (address ?? null);
}

/** The origin in the browser's address bar. It never comes from the address that the server listens on. */
export function publicOrigin(incoming: IncomingMessage, { publicUrl, trustedProxies, tls }: Config): URL | null {
  if (publicUrl) return new URL(publicUrl);
  const [host = incoming.headers.host ?? 'localhost'] = trustedProxies > 0 ? entries(incoming, 'x-forwarded-host') : [];
  const secure = tls !== undefined || (trustedProxies > 0 && entries(incoming, 'x-forwarded-proto')[0] === 'https');
  return /^[\w.:[\]-]+$/.test(host) ? URL.parse(`${secure ? 'https' : 'http'}://${host}`) : null;
}

/** For a link in an answer. */
export function requireOrigin(incoming: IncomingMessage, config: Config): string {
  const origin = publicOrigin(incoming, config);
  if (!origin) throw new KeywardError('invalid_input', 'The Host header is not a host.');
  return origin.origin;
}
