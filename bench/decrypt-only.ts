// The baseline of a fetch: for each request it derives the keys of one client's values, and decrypts them.
import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { openPlaintextUnderDataKey, parseEnvelope, sealUnderDataKey, type Envelope } from '@/lib/pure/crypto/envelope';

const [count, length] = process.argv.slice(2).map(Number) as [number, number];
const dataKey = randomBytes(32);
const context = `client_secrets/${'0'.repeat(32)}/SECRET_0/1`;
const envelopes = Array.from({ length: count }, () =>
  parseEnvelope(sealUnderDataKey(1, dataKey, 'x'.repeat(length), context)),
);

const open = (envelope: Envelope): string => openPlaintextUnderDataKey(dataKey, envelope, context);

const server = createServer((_request, response) => response.end(envelopes.map(open).join()));
server.listen(0, '127.0.0.1', () =>
  console.log(JSON.stringify({ listening: `http://127.0.0.1:${(server.address() as AddressInfo).port}` })),
);
