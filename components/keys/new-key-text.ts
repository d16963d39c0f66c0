import type { OneTimeText } from '@/components/shell/dashboard-context';
import { codexSettings, sdkLines, type UpstreamChoice } from '@/lib/pure/presets';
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

export function newKeyText(issued: IssuedKey, upstreams: UpstreamChoice[]): OneTimeText {
  const { key, monitor } = issued;
  const lines = upstreams
    .filter(({ name }) => issued.upstreams.includes(name))
    .flatMap((upstream) => {
      const { name, preset } = upstream;
      const title = `Point ${preset ? 'the SDK' : 'a program'} at ${name}`;
      const sdk = { title, label: `lines for ${name}`, text: sdkLines(location.origin, upstream, key) };
      const codex = {
        title: 'For Codex, also put this at the top of ~/.codex/config.toml',
        label: `Codex settings for ${name}`,
        text: codexSettings(location.origin, upstream),
      };
      return preset === 'openai' ? [sdk, codex] : [sdk];
    });
  const command = `curl -H "Authorization: Bearer ${key}" "${location.origin}/${monitor ? 'metrics' : `api/v1/${firstRequest(issued)}`}"`;
  return {
    title: 'Copy the new key',
    description: 'It is shown this once. Keyward keeps only a hash of it.',
    label: 'key',
    text: key,
    uses: lines.length > 0 ? lines : [{ title: 'Try it', label: 'command', text: command }],
  };
}
