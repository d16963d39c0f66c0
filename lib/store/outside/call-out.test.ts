import { once } from 'node:events';
import net from 'node:net';
import { expect, test } from 'vitest';
import { afterTest } from '@/test/support/clean-up';
import { listening, serve } from '@/test/support/network';
import { getText, openRequest, post, withSocket } from './call-out';

test('a call follows no redirect, ends at its limits, and repeats no path or answer', async () => {
  const asked = [];
  const port = await serve(({ url }, response) => {
    asked.push(url);
    if (url === '/fine') response.end('fine');
    if (url === '/moved') response.writeHead(302, { location: '/fine' }).end('hunter2');
    if (url === '/large') response.end('x'.repeat(300 * 1024));
    if (url === '/slow') response.write('hunter2');
  });
  const outcome = (path, rules) =>
    getText(new URL(`http://127.0.0.1:${port}${path}`), rules).catch(({ message }) => message);
  const outcomes = [await outcome('/moved'), await outcome('/large'), await outcome('/slow', { seconds: 0.5 })];
  expect(outcomes).toEqual(
    ['answered 302', 'answered with over 256 KiB', 'did not answer in 0.5 seconds'].map(
      (why) => `127.0.0.1:${port} ${why}.`,
    ),
  );
  expect([asked.includes('/fine'), await outcome('/fine')]).toEqual([false, 'fine']);
});

test('the address rule is asked about the very address of the connection, by name too', async () => {
  let requests = 0;
  const port = await serve((_request, response) => response.end(String(++requests)));
  const judged = [];
  for (const host of ['127.0.0.1', 'localhost']) {
    const refusingAll = { mayConnectTo: (address) => !judged.push(address) };
    const url = new URL(`http://${host}:${port}`);
    for (const call of [
      () => getText(url, refusingAll),
      () => post(url, { headers: {} }, refusingAll),
      () => withSocket(url, (socket) => once(socket.connect(), 'connect'), refusingAll),
    ])
      await expect(call()).rejects.toThrow('never connects to');
  }
  expect(judged.filter((address) => address === '127.0.0.1')).toHaveLength(6);
  expect(await getText(new URL(`http://localhost:${port}`))).toBe('1');
});

test('a driver’s socket goes where it was judged to go, and ends at its limit', async () => {
  const port = await serve((_request, response) => response.write('x'.repeat(300 * 1024)));
  function ask(socket) {
    socket.connect('no-such-socket').resume().write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
    return once(socket, 'close');
  }
  await expect(withSocket(new URL(`redis://localhost:${port}`), ask)).rejects.toThrow('answered with over 256 KiB');
});

test('a streamed call ends when its server is silent, before or after the handshake', async () => {
  const silent = await serve(() => {});
  const mute = net.createServer((socket) => socket.on('error', () => {}).resume());
  afterTest(() => mute.close());
  async function failureOf(url, rules) {
    const request = openRequest(new URL(url), { method: 'GET', path: '/private', headers: [] }, rules);
    return (await once(request.end(), 'error'))[0].message;
  }
  expect(await failureOf(`http://127.0.0.1:${silent}`, { connect: 30_000, silence: 200 })).toMatch(
    /was silent for 0.2 seconds/,
  );
  expect(await failureOf(`https://127.0.0.1:${await listening(mute)}`, { connect: 200, silence: 30_000 })).toMatch(
    /did not connect in 0.2/,
  );
});
