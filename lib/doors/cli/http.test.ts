import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { send } from './http';

test('only requests that ask to keep their connection share it, and a closed one is replaced', async () => {
  const server = http.createServer((request, response) => response.end(String(request.socket.remotePort)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = new URL(`http://127.0.0.1:${server.address().port}`);
  const portOf = async (keep) => String((await send(url, { keep })).body);

  const kept = await portOf(true);
  expect(await portOf(false)).not.toBe(kept);
  expect(await portOf(true)).toBe(kept);
  server.closeAllConnections();
  await expect.poll(() => portOf(true)).not.toBe(kept);
});
