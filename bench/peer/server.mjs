// better-auth's API key plugin behind node:http: node server.mjs FOLDER KEYS_IN_USE KEYS_STORED
import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import path from 'node:path';
import { apiKey } from '@better-auth/api-key';
import { betterAuth } from 'better-auth';
import { getMigrations } from 'better-auth/db/migration';

const [folder, used, stored] = process.argv.slice(2);
// Keyward's own driver, here with no cipher.
const { default: Database } = await import(
  parseInt(process.versions.node) >= 22 ? 'better-sqlite3' : 'better-sqlite3-node20'
);
const database = new Database(path.join(folder, 'peer.db'));
database.pragma('journal_mode=WAL');
database.pragma('synchronous=OFF');

const options = {
  database,
  secret: randomBytes(32).toString('hex'),
  baseURL: 'http://127.0.0.1',
  telemetry: { enabled: false },
  logger: { disabled: true },
  emailAndPassword: { enabled: true },
  plugins: [apiKey({ rateLimit: { enabled: true, timeWindow: 60_000, maxRequests: 600 } })],
};
await (await getMigrations(options)).runMigrations();
const { api } = betterAuth(options);
const { user } = await api.signUpEmail({
  body: { name: 'Bench', email: 'bench@example.com', password: options.secret },
});
const keys = [];
while (keys.length < Number(used)) keys.push((await api.createApiKey({ body: { userId: user.id } })).key);

const columns = database
  .pragma('table_info(apikey)')
  .map(({ name }) => (['id', 'key'].includes(name) ? 'hex(randomblob(20))' : `"${name}"`));
for (let count = keys.length; count < Number(stored); count += keys.length)
  database.exec(`INSERT INTO apikey SELECT ${columns.join()} FROM apikey LIMIT ${keys.length}`);
database.pragma('synchronous=FULL');

const server = createServer(async (request, response) => {
  const { valid } = await api.verifyApiKey({ body: { key: request.headers.authorization.slice('Bearer '.length) } });
  response.statusCode = valid ? 200 : 401;
  response.end(JSON.stringify({ valid }));
});
server.listen(0, '127.0.0.1', () =>
  console.log(JSON.stringify({ listening: `http://127.0.0.1:${server.address().port}`, keys })),
);
