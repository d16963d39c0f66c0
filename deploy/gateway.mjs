// A gateway whose model is inside the JSON body: node gateway.mjs PORT KEYWARD_URL UPSTREAM_URL
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

const [port, keyward, upstream] = process.argv.slice(2);

async function decide(request) {
  if (!(Number(request.headers['content-length']) <= 1_000_000))
    return new Response('Send a body of at most 1 MB.', { status: 413 });
  const body = await json(request).catch(() => undefined);
  if (typeof body?.model !== 'string') return new Response('Send JSON with a model.', { status: 400 });

  const verdict = await fetch(`${keyward}/api/v1/verify?${new URLSearchParams({ model: body.model })}`, {
    headers: { Authorization: request.headers.authorization ?? '' },
  });
  if (!verdict.ok) return verdict;

  const { keyId } = await verdict.json();
  // The body as it was checked, not as it came: one that names two models would otherwise slip through.
  return fetch(upstream, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', 'X-Keyward-Key-Id': keyId },
    body: JSON.stringify(body),
  });
}

async function serve(request, response) {
  const answer = await decide(request).catch(() => new Response('Try again shortly.', { status: 503 }));
  response.writeHead(
    answer.status,
    [...answer.headers].filter(([name]) => /^(content-type|retry-after|ratelimit)/.test(name)).flat(),
  );
  for await (const piece of answer.body ?? []) response.write(piece);
  response.end();
}

createServer((request, response) => serve(request, response).catch(() => response.destroy())).listen(
  Number(port),
  '127.0.0.1',
);
