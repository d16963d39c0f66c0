import fs from 'node:fs';
import path from 'node:path';

const FOLDER = path.resolve('test/fixtures/released');

/** What `npm run keep-release` kept of each release. */
export const releases = fs.readdirSync(FOLDER).map((version) => {
  const file = (name) => path.join(FOLDER, version, name);
  const bytes = (name) => fs.readFileSync(file(name));
  return { version, file, bytes, json: (name) => JSON.parse(bytes(name)) };
});
