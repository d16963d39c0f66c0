import { BlockList, isIP } from 'node:net';
import { KeywardError } from '@/lib/base/errors';

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$|\.$/g, '');

function isInRange(host: string, address: string, bits: string | undefined): boolean {
  const [family, most] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  if (isIP(host) !== isIP(address) || Number(bits) > most) return false;
  const range = new BlockList();
  range.addSubnet(address, Number(bits ?? most), family);
  return range.check(host, family);
}

/** An entry of NO_PROXY: `*`, a domain with all below it, an address or a range, and optionally a port. */
function exempts(entry: string, url: URL): boolean {
  const [, name = entry, port] = (isIP(entry) ? null : /^\[?(.*?)\]?(?::(\d+))?$/.exec(entry)) ?? [];
  if (port && port !== (url.port || '443')) return false;
  const [, address = '', bits] = /^([^/]*)(?:\/(\d+))?$/.exec(name) ?? [];
  const host = hostOf(url);
  const domain = name.replace(/^\*?\.|\.$/g, '');
  if (isIP(address)) return isInRange(host, address, bits);
  return name === '*' || host === domain || (!isIP(host) && host.endsWith(`.${domain}`));
}

/** Only for HTTPS: over plain HTTP a proxy would see the key and every value. As in curl, the lower-case name wins. */
export function proxyFor(url: URL, env: Partial<Record<string, string>> = process.env): URL | undefined {
  const named = (env.https_proxy || env.HTTPS_PROXY)?.trim();
  const exempt = (env.no_proxy || env.NO_PROXY || '')
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  if (url.protocol !== 'https:' || !named || exempt.some((entry) => exempts(entry, url))) return undefined;
  const proxy = URL.parse(named.includes('://') ? named : `http://${named}`);
  // Its text is not repeated, since it may hold a password.
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy;
  throw new KeywardError('usage', 'HTTPS_PROXY must look like http://proxy.example.com:3128. SOCKS is not supported.');
}
