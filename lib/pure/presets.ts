import { shellWord } from '@/lib/base/text';

const posts = (...paths: string[]): string[] => paths.map((path) => `POST ${path}`);
const GEMINI_VERBS = ['generateContent', 'streamGenerateContent', 'countTokens', 'embedContent', 'batchEmbedContents'];

/** The paths only run models. None lists, reads or deletes what an account has stored, and none starts a batch. */
export const PRESETS = {
  openai: {
    title: 'OpenAI',
    baseUrl: 'https://api.openai.com/v1',
    header: 'Authorization',
    prefix: 'Bearer ',
    paths: posts(
      '/chat/completions',
      '/completions',
      '/responses',
      '/responses/compact',
      '/responses/input_tokens',
      '/embeddings',
      '/moderations',
      '/images/generations',
      '/images/edits',
      '/audio/speech',
      '/audio/transcriptions',
      '/audio/translations',
    ),
    variables: { url: 'OPENAI_BASE_URL', key: 'OPENAI_API_KEY' },
  },
  anthropic: {
    title: 'Anthropic',
    baseUrl: 'https://api.anthropic.com',
    header: 'x-api-key',
    prefix: '',
    paths: posts('/v1/messages', '/v1/messages/count_tokens'),
    variables: { url: 'ANTHROPIC_BASE_URL', key: 'ANTHROPIC_API_KEY' },
  },
  gemini: {
    title: 'Gemini',
    baseUrl: 'https://generativelanguage.googleapis.com',
    header: 'x-goog-api-key',
    prefix: '',
    paths: posts(
      ...['v1beta', 'v1'].flatMap((version) => GEMINI_VERBS.map((verb) => `/${version}/models/*:${verb}`)),
      '/v1beta/interactions',
    ),
    variables: { url: 'GOOGLE_GEMINI_BASE_URL', key: 'GEMINI_API_KEY' },
  },
};

export type Preset = keyof typeof PRESETS;
export const PRESET_NAMES = Object.keys(PRESETS) as Preset[];

export interface UpstreamChoice {
  name: string;
  preset: Preset | null;
}

export interface KeyUpstreamChoice extends UpstreamChoice {
  /** A key that is bound to one of these clients could read the credential, and so go round the gateway. */
  readableIn: string[];
}

export const BY_HAND = { header: 'Authorization', prefix: 'Bearer ', paths: ['*'] };

const gatewayUrl = (serverUrl: string, { name }: UpstreamChoice): string =>
  `${serverUrl.replace(/\/$/, '')}/gateway/${name}`;

/** The two lines that point a provider's SDK at the gateway. Any other upstream gets variables after its name. */
export function sdkLines(serverUrl: string, upstream: UpstreamChoice, key: string): string {
  const stem = upstream.name.toUpperCase().replace(/\W/g, '_').replace(/^\d/, '_$&');
  const names = upstream.preset
    ? PRESETS[upstream.preset].variables
    : { url: `${stem}_BASE_URL`, key: `${stem}_API_KEY` };
  return `export ${names.url}=${shellWord(gatewayUrl(serverUrl, upstream))}\nexport ${names.key}=${key}`;
}

/**
 * For the top of ~/.codex/config.toml, where a [table] would take in the settings below it. Codex does not go by
 * OPENAI_BASE_URL, and tries no WebSocket with a provider of this kind.
 */
export function codexSettings(serverUrl: string, upstream: UpstreamChoice): string {
  return `model_provider = "keyward"
model_providers.keyward.name = "Keyward"
model_providers.keyward.base_url = ${JSON.stringify(gatewayUrl(serverUrl, upstream))}
model_providers.keyward.env_key = "${PRESETS.openai.variables.key}"
model_providers.keyward.wire_api = "responses"`;
}
