import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { afterTest } from '@/test/support/clean-up';
import { listening } from '@/test/support/network';
import { acceptListVerb } from './list-verb';

/** Returns a function that sends packets on one connection, and gives all that came back before it closed. */
async function echoing(options = {}) {
  const server = http.createServer(options, ({ method, url, headers, socket }, response) =>
    setTimeout(
      () => response.end(`<${method} ${url} ${headers['x-vault-token']} ${socket.remoteAddress}>`),
      url === '/slow' ? 100 : 0,
    ),
  );
  acceptListVerb(server);
  afterTest(() => server.close().closeAllConnections());
  const port = await listening(server);
  return async (...packets) => {
    const socket = net.connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
    let text = '';
    socket.on('data', (piece) => (text += piece)).on('error', () => {});
    const closed = new Promise((resolve) => socket.once('close', resolve));
    await once(socket, 'connect');
    for (const packet of packets) await sleep(5, socket.write(packet));
    return closed.then(() => text.match(/<.*?>|HTTP\/1.1 [^2]\d\d/g));
  };
}

const request = (line) => `${line} HTTP/1.1\r\nHost: x\r\nX-Vault-Token: t\r\n\r\n`;
const LIST = request('LIST /v1/secret/metadata/');
const LISTED = '<GET /v1/secret/metadata/?list=true t 127.0.0.1>';

test('LIST arrives as a listing with its headers and address, wherever the packets are cut', async () => {
  const send = await echoing();
  const cuts = Array.from({ length: LIST.length }, (_, at) => send(LIST.slice(0, at), LIST.slice(at)));
  expect(await Promise.all([...cuts, send(...LIST)])).toEqual(Array(LIST.length + 1).fill([LISTED]));
  expect(await send(request('LIST /v1/a?list=false&b=1'))).toEqual(['<GET /v1/a?b=1&list=true t 127.0.0.1>']);
});

test('LIST works on a connection that has been used, and is answered in its turn', async () => {
  const send = await echoing();
  expect(await send(request('GET /first'), '', '', '', LIST)).toEqual(['<GET /first t 127.0.0.1>', LISTED]);
  expect(await send(request('GET /slow') + LIST)).toEqual(['<GET /slow t 127.0.0.1>', LISTED]);
});

test('other bad requests get what Node gives them, and so does a LIST that is elsewhere, too large or too slow', async () => {
  const send = await echoing({ headersTimeout: 1000, requestTimeout: 1000, connectionsCheckingInterval: 50 });
  const large = (line) => `${line} HTTP/1.1\r\nX: ${'x'.repeat(20_000)}\r\n\r\n`;
  const cases = [
    [request('BREW /v1/pot'), 400],
    [request('LIST /api/v1/keys'), 400],
    [request('LISTEN /v1/x'), 400],
    [request('GEST /v1/x'), 400],
    ['LIST /v1/x HTTP/1.1\r\nno colon\r\n\r\n', 400],
    [`LIST /v1/${'x'.repeat(40_000)}`, 400],
    [large('GET /'), 431],
    [large('LIST /v1/x'), 431],
    ['LIST /v1/x', 408],
    ['LIST /v1/x HTTP/1.1\r\n', 408],
  ];
  expect(await Promise.all(cases.map(([text]) => send(text)))).toEqual(
    cases.map(([, status]) => [`HTTP/1.1 ${status}`]),
  );
});
