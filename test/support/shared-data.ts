// Data directories that one test has made and the others of the run copy. A name is any JSON value.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

export const FIRST_START = 'first start';

const folderOf = (name) =>
  path.join(process.env.TEST_SHARED, createHash('sha256').update(JSON.stringify(name)).digest('hex'));

export const isShared = (name) => fs.existsSync(folderOf(name));

/** The installation's server must have stopped. Of two workers that share one name at once, the first wins. */
export function share(name, { dataDir, adminKey }, result) {
  const draft = fs.mkdtempSync(`${folderOf(name)}.`);
  fs.cpSync(dataDir, path.join(draft, 'data'), { recursive: true });
  fs.writeFileSync(path.join(draft, 'more.json'), JSON.stringify({ adminKey, result }));
  try {
    fs.renameSync(draft, folderOf(name));
  } catch (error) {
    if (!isShared(name)) throw error;
  }
}

/** Returns the result that was shared with it. */
export function copyShared(name, keyward) {
  const folder = folderOf(name);
  fs.mkdirSync(keyward.dataDir, { recursive: true, mode: 0o700 });
  fs.cpSync(path.join(folder, 'data'), keyward.dataDir, { recursive: true });
  const { adminKey, result } = JSON.parse(fs.readFileSync(path.join(folder, 'more.json'), 'utf8'));
  keyward.adminKey = adminKey;
  return result;
}
