import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import tls from 'node:tls';
import { afterTest, temporaryFolder } from './clean-up';
import { Process, run } from './process';

export async function listening(server, port = 0) {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return server.address().port;
}

export async function freePort() {
  const server = net.createServer();
  return listening(server).finally(() => server.close());
}

export async function serve(handler) {
  const server = http.createServer(handler);
  afterTest(() => server.close().closeAllConnections());
  return listening(server);
}

export async function untilOpen(port, program) {
  for (let ended = false; !ended; ended = await Promise.race([sleep(25), program.ended])) {
    const socket = net.connect(port, '127.0.0.1');
    if (await once(socket, 'connect').catch(() => false)) return socket.destroy();
  }
  throw new Error(`It ended before it listened:\n${program.output}`);
}

/** Stands between Keyward and one of the test's servers, so that a test can take that server away. */
export async function breakableLink(url) {
  const target = new URL(url);
  const sockets = new Set();
  let silent = false;
  const server = net.createServer((near) => {
    const far = net.connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (data) => silent || to.write(data));
      from.on('error', () => {}).on('close', () => to.destroy());
    }
  });
  const port = await listening(server);
  function cut() {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  afterTest(cut);
  return {
    url: Object.assign(new URL(url), { hostname: '127.0.0.1', port }).href,
    cut,
    /** As a dead network does: no answer, and no error either. */
    silence: () => (silent = true),
    mend() {
      cut();
      silent = false;
      return listening(server, port);
    },
  };
}

/** A recipe from deploy/, with its example ports and paths replaced. */
export function recipe(name, replacements) {
  const pattern = new RegExp(Object.keys(replacements).join('|'), 'g');
  return fs.readFileSync(path.join('deploy', name), 'utf8').replace(pattern, (found) => replacements[found]);
}

export async function startNginx(port, site) {
  const folder = temporaryFolder();
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi']
    .map((name) => `${name}_temp_path ${name};`)
    .join(' ');
  fs.writeFileSync(
    path.join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid pid; events {} http { access_log off; ${temporaries}\n${site}\n}`,
  );
  await untilOpen(port, new Process('nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']));
}

export async function selfSignedCertificate(names = 'DNS:localhost,IP:127.0.0.1', days = 1) {
  const [cert, key] = ['crt', 'key'].map((ending) => path.join(temporaryFolder(), `localhost.${ending}`));
  const subject = ['-subj', '/CN=Keyward test', '-addext', `subjectAltName=${names}`];
  await run('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-days',
    String(days),
    ...subject,
    '-keyout',
    key,
    '-out',
    cert,
  ]);
  return { cert, key };
}

export const pemsOf = ({ cert, key }) => ({ cert: fs.readFileSync(cert), key: fs.readFileSync(key) });

export function join(near, port) {
  const far = net.connect(port, '127.0.0.1');
  for (const socket of [near, far]) afterTest(() => socket.on('error', () => {}).destroy());
  near
    .on('error', () => {})
    .pipe(far.on('error', () => {}))
    .pipe(near);
}

export function listen(server) {
  afterTest(() => void server.close());
  return listening(server);
}

/** Puts TLS before a server, with a certificate for these names. */
export async function behindTls({ url }, names) {
  const files = await selfSignedCertificate(names);
  const server = tls.createServer(pemsOf(files), (socket) => join(socket, new URL(url).port));
  return { files, server, port: await listen(server) };
}
