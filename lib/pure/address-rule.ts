import ipaddr from 'ipaddr.js';

/** Where AWS serves an instance's credentials over IPv6. It is a private address, and no link-local one. */
const METADATA = ipaddr.IPv6.parseCIDR('fd00:ec2::/32');
const REFUSED = ['linkLocal', 'unspecified', 'multicast', 'broadcast'];

/** The IPv4 address that an IPv6 one stands for: mapped, translated, compatible or 6to4. */
function embeddedIn(address: ipaddr.IPv6): ipaddr.IPv4 | undefined {
  const bytes = address.toByteArray();
  const range = address.range();
  if (range === '6to4') return new ipaddr.IPv4(bytes.slice(2, 6));
  const isCompatible = range !== 'loopback' && bytes.slice(0, 12).every((byte) => byte === 0);
  return isCompatible || ['ipv4Mapped', 'rfc6145', 'rfc6052'].includes(range)
    ? new ipaddr.IPv4(bytes.slice(12))
    : undefined;
}

/**
 * Whether the server may connect to an address. Private and loopback ones are where a team's own services are.
 * Link-local ones are where clouds hand out the machine's credentials.
 */
export function mayConnectTo(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  if (!(address instanceof ipaddr.IPv6)) return !REFUSED.includes(address.range());
  return !address.match(METADATA) && !REFUSED.includes((embeddedIn(address) ?? address).range());
}
