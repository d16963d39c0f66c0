import fs from 'node:fs';
import path from 'node:path';

const FOLDER = path.resolve('test/fixtures/released');

/** What `npm run keep-release` kept of each release. */
export const releases = fs.readdirSync(FOLDER).map((commit) => {
  const file = (name) => path.join(FOLDER, commit, name);
  const bytes = (name) => fs.readFileSync(file(name));
  return { commit, file, bytes, json: (name) => JSON.parse(bytes(name)) };
});
