import { expect } from '@playwright/test';
import { openSqliteFile } from '@/lib/store/db/sqlite-file';
import { openKeyring } from '@/lib/store/keyring/keyring-storage';
import { signed } from '@/lib/store/keyring/signatures';

export const ADMIN = { Email: 'admin@example.com', Password: 'a long enough password' };

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const link = (scope, name) => scope.getByRole('link', { name, exact: true });
export const heading = (scope, name) => scope.getByRole('heading', { name, exact: true });
export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const row = (scope, text) => scope.getByRole('row').filter({ hasText: text });
export const dialog = (page) => page.getByRole('dialog').last();
export const open = (page, path) => page.goto(new URL(path, page.url()).href);

/** Fills fields by their labels and presses a button. */
export async function submit(scope, fields, name) {
  await expect(button(scope, name)).toBeEnabled();
  for (const [label, value] of Object.entries(fields)) await field(scope, label).fill(value);
  await button(scope, name).click();
}

/** Opens a dialog with one button, and submits it with another. */
export async function throughDialog(page, opener, fields, name) {
  await button(page, opener).click();
  await submit(dialog(page), fields, name);
}

export async function integration(page, name) {
  await link(page.getByRole('navigation', { name: 'Sections' }), 'Integrations').click();
  await link(page, name).click();
}

export async function setUp(page, { url, adminKey }) {
  await page.goto(url);
  await submit(page, { 'Admin key': adminKey, Name: 'First admin', ...ADMIN }, 'Create the first user');
  await expect(heading(page, 'Overview')).toBeVisible();
}

export async function signIn(page, url, fields = ADMIN) {
  await page.goto(`${url}/sign-in`);
  await submit(page, fields, 'Sign in');
}

export async function takeShownText(page) {
  const shown = page.getByRole('dialog', { name: /^Copy / });
  const text = await shown.getByRole('code').first().textContent();
  await button(shown, 'Close without copying').click();
  return text;
}

export async function invite(admin, role) {
  await open(admin, '/users');
  await button(admin, 'Invite').click();
  await field(dialog(admin), 'Role').selectOption(role);
  await submit(dialog(admin), { Name: `Second ${role}`, Email: `second@example.com` }, 'Make the link');
  return takeShownText(admin);
}

export async function join(page, url) {
  await page.goto(url);
  await submit(page, { Password: ADMIN.Password }, 'Join');
  await expect(heading(page, 'Overview')).toBeVisible();
}

/** Works on the database behind the server's back. */
export function inDatabase(keyward, work) {
  const db = openSqliteFile(keyward.file('keyward.db'), keyward.read('.dbkey'));
  try {
    return work(db);
  } finally {
    db.close();
  }
}

/** Changes every session as time would, with the signature that Keyward would have given it. */
export async function ageSessions(keyward, changes) {
  const { value } = inDatabase(keyward, (db) => db.prepare('SELECT value FROM keyring').get());
  const keyring = await openKeyring(keyward.read('.enckey'), value);
  const columns =
    'id, user_id AS userId, created_at AS createdAt, authenticated_at AS authenticatedAt, last_seen_at AS lastSeenAt';
  inDatabase(keyward, (db) => {
    const update = db.prepare('UPDATE sessions SET authenticated_at = ?, last_seen_at = ?, signature = ? WHERE id = ?');
    for (const session of db.prepare(`SELECT ${columns} FROM sessions`).all()) {
      const { id, authenticatedAt, lastSeenAt, signature } = signed(keyring, 'session', { ...session, ...changes });
      update.run(authenticatedAt, lastSeenAt, signature, id);
    }
  });
}

export const ageSignIns = (keyward) => ageSessions(keyward, { authenticatedAt: Date.now() - 16 * 60_000 });
export const damage = (keyward, name) =>
  inDatabase(keyward, (db) => db.prepare("UPDATE client_secrets SET value = 'damaged' WHERE name = ?").run(name));
