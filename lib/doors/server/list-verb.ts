// Vault's clients send the verb LIST, which Node's parser rejects. Taking it up from the rejection costs other requests nothing.
import { STATUS_CODES, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { ignore } from '@/lib/base/async';

type ParseError = Error & { code?: string; rawPacket?: Buffer; bytesParsed?: number };
type Connection = Socket & { _httpMessage?: ServerResponse | null };

/** Node's own limit on a request's head, and room for the small body that some clients send. */
const MOST_BYTES = 32 * 1024;
const STATUS: Record<string, number> = {
  HPE_HEADER_OVERFLOW: 431,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: 413,
  ERR_HTTP_REQUEST_TIMEOUT: 408,
};

/** What Node does when nobody listens for `clientError`. */
function reject(socket: Connection, code = ''): void {
  const status = STATUS[code] ?? 400;
  if (socket.writable && !socket._httpMessage?.headersSent)
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
  socket.destroy();
}

/** The parser takes `LI` for the start of LINK and stops at the `S`. Those two letters may have come in an earlier packet. */
function restOfList({ code, rawPacket, bytesParsed = 0 }: ParseError): Buffer | undefined {
  if (code !== 'HPE_INVALID_METHOD' || !rawPacket) return undefined;
  const seen = rawPacket.toString('latin1', Math.max(0, bytesParsed - 2), bytesParsed + 1);
  return seen && 'LIS'.endsWith(seen) ? rawPacket.subarray(bytesParsed) : undefined;
}

/** A connection of its own for the rewritten request, since the parser of the real one never recovers. */
function standIn(socket: Connection): Duplex {
  const stream = new Duplex({
    read: ignore,
    write: (piece: Buffer, _encoding, done) => void socket.write(piece, done),
    final: (done) => void socket.end(() => done()),
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  socket.once('close', () => stream.destroy());
  return Object.assign(stream, {
    remoteAddress: socket.remoteAddress,
    destroySoon: () => stream.end(() => stream.destroy()),
  });
}

/** Answers go out in the order of their requests. */
function afterEarlierAnswers(socket: Connection, work: () => void): void {
  if (socket.destroyed) return;
  if (socket._httpMessage) socket._httpMessage.once('close', () => afterEarlierAnswers(socket, work));
  else work();
}

/** Returns a function that takes the request's bytes from the `S` on, and says whether they still look like a LIST. */
function relay(server: Server, socket: Connection): (piece: Buffer) => boolean {
  let line = '';
  let size = 0;
  let stream: Duplex | undefined;
  return (piece) => {
    if ((size += piece.length) > MOST_BYTES) return false;
    if (stream) {
      stream.push(piece);
      return true;
    }
    line += piece.toString('latin1');
    if (!line.includes('\n')) return 'ST /v1/'.startsWith(line.slice(0, 7));
    const [start, path, query, version] = /^ST (\/v1\/[^\s?]*)\??(\S*) (HTTP\/1\.[01])\r\n/.exec(line) ?? [];
    if (!start) return false;
    const others = query?.split('&').filter((part) => part && !part.startsWith('list=')) ?? [];
    const head = `GET ${path}?${[...others, 'list=true'].join('&')} ${version}\r\nConnection: close\r\n`;
    stream = standIn(socket);
    stream.push(Buffer.from(head + line.slice(start.length), 'latin1'));
    afterEarlierAnswers(socket, () => server.emit('encrypted' in socket ? 'secureConnection' : 'connection', stream));
    return true;
  };
}

/** Serves `LIST /v1/…` as `GET /v1/…?list=true`, which means the same in Vault, and then closes the connection. */
export function acceptListVerb(server: Server): void {
  const relays = new WeakMap<Connection, (piece: Buffer) => boolean>();
  // Each further packet on such a connection comes as one more error.
  server.on('clientError', (error: ParseError, socket: Connection) => {
    const piece = relays.has(socket) ? error.rawPacket : restOfList(error);
    if (piece && !relays.has(socket)) relays.set(socket, relay(server, socket));
    if (!piece || !relays.get(socket)?.(piece)) reject(socket, error.code);
  });
}
