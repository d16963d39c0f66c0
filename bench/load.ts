import net from 'node:net';

const CONNECTIONS = 16;

export interface Load {
  answered: number;
  perSecond: number;
  /** In milliseconds. */
  p99: number;
  /** Answers other than 200. */
  failed: number;
}

export function request(path: string, key: string): Buffer {
  return Buffer.from(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer ${key}\r\n\r\n`);
}

/**
 * Sends the requests in turn until `until` settles. Each connection waits for an answer before it asks again. It speaks
 * HTTP on bare sockets, because Node's client would be slower than the empty handler that it is to measure.
 */
export async function drive(url: string, requests: Buffer[], until: Promise<unknown>): Promise<Load> {
  const times: number[] = [];
  let next = Math.floor(Math.random() * requests.length);
  let failed = 0;
  let stopped = false;

  const connection = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = net.connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true });
      let answer = '';
      let sentAt = 0;
      function ask(): void {
        [answer, sentAt] = ['', performance.now()];
        if (stopped) socket.end();
        else socket.write(requests[next++ % requests.length] as Buffer);
      }
      socket
        .on('connect', ask)
        .on('error', reject)
        .on('close', () => (stopped ? resolve() : reject(new Error('The server closed a connection.'))));
      socket.on('data', (piece) => {
        answer += piece.toString('latin1');
        const bodyAt = answer.indexOf('\r\n\r\n') + 4;
        if (bodyAt < 4 || answer.length < bodyAt + Number(/content-length: (\d+)/i.exec(answer)?.[1])) return;
        times.push(performance.now() - sentAt);
        if (!answer.startsWith('HTTP/1.1 200')) failed++;
        ask();
      });
    });

  const started = performance.now();
  await Promise.all([...Array.from({ length: CONNECTIONS }, connection), until.finally(() => (stopped = true))]);
  const perSecond = (1000 * times.length) / (performance.now() - started);
  return {
    answered: times.length,
    perSecond,
    failed,
    p99: Float64Array.from(times).sort()[Math.floor(0.99 * times.length)] ?? NaN,
  };
}
