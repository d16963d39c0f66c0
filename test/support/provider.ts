// Stands in for OpenAI, Anthropic and Gemini. The shapes follow their API references, and the types in the two SDKs.
import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Keyward } from './keyward';
import { serve } from './network';

export const CREDENTIAL = 'real/credential+0123456789';
const WORDS = ['Hello', ' there'];

export const event = (data) => `${data.type ? `event: ${data.type}\n` : ''}data: ${JSON.stringify(data)}\n\n`;
const chunk = (choices, more) => ({
  id: 'chatcmpl-1',
  object: 'chat.completion.chunk',
  created: 1,
  choices,
  ...more,
});
export const word = (content, more) =>
  chunk([{ index: 0, delta: { role: 'assistant', content }, finish_reason: null }], more);

/** Each gives one answer, or a list of events. A call uses 11 tokens and gives 7, however they are reported. */
function chat({ model, stream, stream_options: options }) {
  const usage = {
    prompt_tokens: 11,
    completion_tokens: 7,
    total_tokens: 18,
    prompt_tokens_details: { cached_tokens: 4 },
  };
  const choices = [{ index: 0, message: { role: 'assistant', content: WORDS.join('') }, finish_reason: 'stop' }];
  if (!stream) return { id: 'chatcmpl-1', object: 'chat.completion', created: 1, model, choices, usage };
  const none = options?.include_usage ? { model, usage: null } : { model };
  return [
    ...WORDS.map((text) => word(text, none)),
    chunk([{ index: 0, delta: {}, finish_reason: 'stop' }], none),
    ...(options?.include_usage ? [chunk([], { model, usage })] : []),
  ]
    .map(event)
    .concat('data: [DONE]\n\n');
}

function responses({ model, stream }) {
  const content = [{ type: 'output_text', text: WORDS.join(''), annotations: [] }];
  const response = {
    id: 'resp_1',
    object: 'response',
    model,
    status: 'completed',
    output: [{ type: 'message', id: 'msg_1', role: 'assistant', content }],
    usage: { input_tokens: 11, input_tokens_details: { cached_tokens: 4 }, output_tokens: 7, total_tokens: 18 },
  };
  if (!stream) return response;
  return [
    { type: 'response.created', response: { ...response, status: 'in_progress', output: [], usage: null } },
    ...WORDS.map((delta) => ({ type: 'response.output_text.delta', item_id: 'msg_1', delta })),
    { type: 'response.completed', response },
  ].map(event);
}

function messages({ model, stream }) {
  const usage = { input_tokens: 5, cache_creation_input_tokens: 2, cache_read_input_tokens: 4, output_tokens: 7 };
  const message = { id: 'msg_1', type: 'message', role: 'assistant', model, stop_reason: 'end_turn', usage };
  if (!stream) return { ...message, content: [{ type: 'text', text: WORDS.join('') }] };
  return [
    { type: 'message_start', message: { ...message, content: [], usage: { ...usage, output_tokens: 1 } } },
    { type: 'content_block_start', index: 0, content_block: { type: 'text', text: '' } },
    { type: 'ping' },
    ...WORDS.map((text) => ({ type: 'content_block_delta', index: 0, delta: { type: 'text_delta', text } })),
    { type: 'content_block_stop', index: 0 },
    { type: 'message_delta', delta: { stop_reason: 'end_turn' }, usage: { output_tokens: 7 } },
    { type: 'message_stop' },
  ].map(event);
}

function gemini(url) {
  const parts = WORDS.map((text, at) => ({
    candidates: [{ content: { role: 'model', parts: [{ text }] } }],
    usageMetadata: { promptTokenCount: 11, candidatesTokenCount: 2 + 2 * at, thoughtsTokenCount: 3 },
  }));
  if (!url.includes(':stream')) return parts[1];
  return url.endsWith('alt=sse')
    ? parts.map((part) => `data: ${JSON.stringify(part)}\r\n\r\n`)
    : [`[${JSON.stringify(parts[0], null, 1)}`, `,\r\n${JSON.stringify(parts[1], null, 1)}`, ']'];
}

export function usualAnswer(url, body) {
  if (/:\w+Content/.test(url)) return gemini(url);
  const answer = { completions: chat, responses, messages }[url.split('?')[0].split('/').at(-1)];
  return answer && /^\s*\{/.test(body) ? answer(JSON.parse(body)) : { ok: true };
}

/** `got` has every request. Set `answer` to take the place of the usual one. */
export async function newProvider() {
  const provider = { got: [], answer: undefined };
  const port = await serve(async (request, response) => {
    const { method, url, headers } = request;
    const body = (await buffer(request).catch(() => '')).toString();
    provider.got.push({ method, url, headers, body, response });
    if (provider.answer) return provider.answer(response, request);
    const answer = usualAnswer(url, body);
    const isStream = Array.isArray(answer);
    response.setHeader('content-type', isStream && answer[0][0] !== '[' ? 'text/event-stream' : 'application/json');
    if (isStream) for (const piece of answer) response.write(piece);
    response.end(isStream ? undefined : JSON.stringify(answer));
  });
  return Object.assign(provider, { url: `http://127.0.0.1:${port}` });
}

/** A server with the three presets and the upstream `api`, all at one stand-in, and a key that lists them. */
export async function newGateway(keyward = new Keyward()) {
  const [server, provider] = await Promise.all([keyward.start(), newProvider()]);
  await server.fill({ TOKEN: CREDENTIAL });
  const upstreams = [];
  for (const [name, base] of Object.entries({ openai: '/v1', anthropic: '', gemini: '', api: '/base/' })) {
    const preset = name === 'api' ? undefined : name;
    await server.ok('POST', '/upstreams', {
      name,
      preset,
      baseUrl: provider.url + base,
      client: 'app',
      secret: 'TOKEN',
    });
    upstreams.push(name);
  }
  const issue = (settings) => server.issue({ upstreams, ...settings });
  const usual = await issue();

  /** With Node's client, which sends a path as it is written. */
  function open(path, { key = usual, method = 'POST', headers, at = server } = {}) {
    const sent = { authorization: `Bearer ${key.key}`, 'content-type': 'application/json', ...headers };
    return http
      .request(at.url, { path: `/gateway/${path}`, method, headers: sent, agent: false })
      .on('error', () => {});
  }
  async function begin(path, body, options) {
    const text = typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
    return (await once(open(path, options).end(text), 'response'))[0].on('error', () => {});
  }
  const call = async (...request) => read(await begin(...request));
  const tokens = async ({ id } = usual) => (await server.ok('GET', `/keys/${id}/tokens`)).items;
  return { keyward, server, provider, issue, usual, open, begin, call, tokens };
}

export async function read(response) {
  const { statusCode: status, headers } = response;
  const text = (await buffer(response)).toString();
  return { status, headers, text, error: headers['x-should-retry'] && JSON.parse(text).error };
}
