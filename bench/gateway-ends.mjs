// With no argument, a stand-in for OpenAI's chat. With a URL, a bare proxy to it.
import http from 'node:http';

const [target] = process.argv.slice(2);
const usage = { prompt_tokens: 250, completion_tokens: 100, total_tokens: 350 };
const common = { id: 'chatcmpl-1', created: 1, model: 'small' };
const message = { role: 'assistant', content: 'An answer. '.repeat(36) };
const ANSWER = JSON.stringify({ ...common, choices: [{ index: 0, message, finish_reason: 'stop' }], usage });
const WORD = `data: ${JSON.stringify({ ...common, choices: [{ index: 0, delta: { content: ' word' } }], usage: null })}\n\n`;
const END = `data: ${JSON.stringify({ ...common, choices: [], usage })}\n\ndata: [DONE]\n\n`;

const streams = new Set();
setInterval(() => streams.forEach((stream) => stream.write(WORD)), 100);

function endStreams() {
  for (const stream of streams) stream.end(END);
  streams.clear();
}

function provider(request, response) {
  if (request.url === '/end-streams-soon') setTimeout(endStreams, 15_000);
  let start;
  request.on('data', (piece) => (start ??= piece.toString('latin1', 0, 100)));
  request.on('end', () => {
    if (start?.includes('"stream_options"')) streams.add(response.setHeader('content-type', 'text/event-stream'));
    else response.setHeader('content-type', 'application/json').end(ANSWER);
  });
}

const agent = new http.Agent({ keepAlive: true });
const { hostname, port } = new URL(target ?? 'http://127.0.0.1');

function proxy(request, response) {
  const { method, url: path, headers } = request;
  const passOn = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
  request.pipe(http.request({ hostname, port, method, path, headers, agent }, passOn));
}

const server = http.createServer({ keepAliveTimeout: 65_000 }, target ? proxy : provider);
server.listen(0, '127.0.0.1', () =>
  console.log(JSON.stringify({ listening: `http://127.0.0.1:${server.address().port}` })),
);
