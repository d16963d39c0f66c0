import fs from 'node:fs';
import path from 'node:path';
import { DashboardUser } from './dashboard';
import { Keyward } from './keyward';

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

/** A machine whose user has logged in at `url`, in a repository whose project file names `app`. */
export async function laptopOf(server, { role = 'member', level = 'read', url = server.url, project } = {}) {
  const grants = role === 'member' ? [{ level, client: 'app' }] : undefined;
  const user = await server.ok('POST', '/users', { email: 'dev@example.com', name: 'Dev', role, grants });
  const key = await (await new DashboardUser(server.url).join(user)).logIn();
  const laptop = new Keyward();
  writeFiles(laptop.home, {
    '.config/keyward/login.json': [{ url, key, by: 'browser' }],
    '.keyward.json': { url, client: 'app', ...project },
  });
  return Object.assign(laptop, { key, user });
}
