import type { OneTimeText } from '@/components/shell/dashboard-context';
import type { IssuedKey } from '@/lib/pure/schemas/keys';

/** A request that this very key is allowed to make. */
function firstRequest({ client, tier, allowedModels: [pattern = '*'] }: IssuedKey): string {
  if (client) return `clients/${client}/export`;
  if (tier === 'admin') return 'clients';
  // Percent-encoded, so that nothing in it means anything to a shell inside double quotes.
  return pattern === '*'
    ? 'verify'
    : `verify?model=${encodeURIComponent(pattern.replaceAll('*', 'x')).replaceAll('!', '%21')}`;
}

export function newKeyText(issued: IssuedKey): OneTimeText {
  return {
    title: 'Copy the new key',
    description: 'It is shown this once. Keyward keeps only a hash of it.',
    label: 'key',
    text: issued.key,
    command: `curl -H "Authorization: Bearer ${issued.key}" "${location.origin}/${issued.monitor ? 'metrics' : `api/v1/${firstRequest(issued)}`}"`,
  };
}
