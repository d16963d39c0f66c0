// Photographs the demo: the pictures of the docs, or with a folder as its argument every page in every look.
import { spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { CHROMIUM_FLAGS, findChromium } from './lib/chromium.mjs';
import { root } from './lib/run.mjs';
import { install } from './lib/set-up.mjs';

const [everythingInto] = process.argv.slice(2);
const folder = path.resolve(everythingInto ?? path.join(root, 'docs/images'));
const IN_DOCS = [
  'secret',
  'instances',
  'checklist',
  'find',
  'import',
  'key',
  'dry-run',
  'audit',
  'access',
  'project',
  'changes',
  'use-it',
  'trust',
  'tokens',
  'replacement',
  'personal',
  'proposal',
  'sync',
];
const LOOKS = {
  '': { viewport: { width: 1280, height: 800 }, colorScheme: 'light' },
  ...(everythingInto && {
    '-dark': { viewport: { width: 1280, height: 800 }, colorScheme: 'dark' },
    '-phone': { viewport: { width: 360, height: 800 } },
  }),
};

async function readStart(demo) {
  const found = {};
  for await (const line of createInterface({ input: demo.stdout })) {
    const [, name, value] = /^(Email|Password): (.*)/.exec(line) ?? [];
    if (name) found[name] = value;
    if (line.includes('"listening"')) return { ...found, url: JSON.parse(line).url };
  }
  throw new Error('The demo did not start.');
}

async function walk(page, { Email, Password }, shoot) {
  const click = (role, name) => page.getByRole(role, { name }).first().click();
  const see = async (name, text) => {
    await page.getByText(text).first().waitFor();
    await shoot(name);
  };
  const visit = (name, href) => page.goto(href, { waitUntil: 'networkidle' }).then(() => shoot(name));

  async function signIn(email) {
    await page.getByLabel('Email').fill(email);
    await page.getByLabel('Password').fill(Password);
    await click('button', 'Sign in');
  }

  await visit('setup', '/setup');
  await visit('sign-in', '/sign-in');
  await signIn(Email);
  await see('overview', 'Needs attention');
  for (const name of ['clients', 'keyring', 'audit', 'users', 'settings', 'account', 'keys'])
    await visit(name, `/${name}`);
  await click('link', 'Support chatbot trial');
  await see('key', 'Values held');
  await page.goto('/');
  await page.getByRole('listitem').filter({ hasText: 'The leaked key' }).getByRole('link').click();
  await see('checklist', 'This key has leaked');
  await page.goto('/keys');
  await click('button', 'Revoke Billing worker');
  await see('revoke', 'It has leaked');
  await visit('issue', '/keys?client=storefront&open=issue');
  await page.getByRole('dialog').getByLabel('Label').fill('Storefront worker');
  await click('button', /^Issue$/);
  await see('issued', 'Copy the new key');
  await click('button', 'Close without copying');
  await visit('project', '/projects/billing');
  await click('button', 'SMTP_HOST in dev');
  await see('name', 'In each environment');
  await click('button', 'Close');
  await click('button', 'New environment');
  await see('new-environment', 'With the names of');
  await click('button', 'Cancel');
  await click('button', 'Edit several');
  await click('button', 'Add a secret');
  await page.getByLabel('Name', { exact: true }).fill('SMTP_URL');
  await page.getByLabel('Template: build').check();
  await page.getByLabel('Value', { exact: true }).fill('smtp://${SM');
  await page.getByRole('option').first().waitFor();
  await shoot('template');
  await page.keyboard.press('Enter');
  await click('button', 'Add to the edits');
  await see('unsaved', '2 unsaved edits');
  await click('button', 'Review');
  await see('review', 'Review the edits');
  await click('button', 'Cancel');
  page.once('dialog', (question) => question.accept());
  await click('button', 'Discard');
  await visit('changes', '/clients/billing-prod/changes');
  // The newest change is the open replacement.
  await page.getByRole('button', { name: 'Undo revision' }).nth(1).click();
  await see('undo', 'Brings back');
  await visit('included', '/clients/shared-mail/access');
  await visit('trusts', '/trusts');
  await click('link', 'storefront-github');
  await see('trust', 'Latest logins');
  await visit('new-trust', '/trusts?open=new&preset=kubernetes&client=storefront');
  for (const name of ['due', 'integrations', 'sources', 'syncs']) await visit(name, `/${name}`);
  await visit('new-source', '/clients/storefront/new-source');
  await visit('source', '/clients/storefront/sources/database');
  await visit('new-sync', '/syncs/new');
  await visit('sync-on', '/clients/billing-prod/syncs/github');
  await page.goto('/clients/storefront/syncs/vercel?open=dry-run');
  await see('sync', 'Result of the dry run');
  await visit('new-replacement', '/replacements/new?client=billing-prod&name=STRIPE_SECRET_KEY');
  await page.getByLabel('Value', { exact: true }).fill('made-up');
  await page.getByLabel('Probe', { exact: true }).selectOption('');
  await click('button', 'Start the dry run');
  await see('replacement-dry-run', 'Who has the old value');
  await visit('replacements', '/replacements');
  await click('link', 'STRIPE_SECRET_KEY');
  await see('replacement', 'Then revoke the old one');
  await visit('proposals', '/proposals');
  await click('link', 'STRIPE_WEBHOOK_SECRET');
  await see('proposal', 'would restart');
  await visit('protection', '/clients/blog-prod/access');
  await visit('protected', '/clients/blog-prod');
  await click('button', 'Add a secret');
  await see('propose', 'a second person');
  await page.getByLabel('It cannot wait').check();
  await see('override', 'Reason for not waiting');
  await click('button', 'Cancel');
  await click('button', 'Ask someone for a value');
  await page.getByLabel('Names', { exact: true }).fill('MAIL_API_KEY');
  await page.getByLabel('Note').fill('The key for the newsletter, please.');
  await shoot('ask');
  await click('button', 'Make the link');
  await page.getByText('Send them this link').waitFor();
  const link = await page.getByRole('dialog').getByRole('code').innerText();
  await click('button', 'Close without copying');
  await visit('request', link);
  await visit('webhooks', '/webhooks');
  await click('button', 'Create a webhook');
  await see('new-webhook', 'Send when');
  await click('button', 'Cancel');
  await click('link', 'Operations chat');
  await see('webhook', 'Deliveries');
  await visit('upstreams', '/upstreams');
  await click('button', 'Add an upstream');
  await see('new-upstream', 'Only the paths that run models.');
  await click('button', 'Cancel');
  await click('link', 'Issue a key');
  await page.getByLabel('Label', { exact: true }).fill('Review bot');
  await see('issue-for-upstream', 'Tokens a month');
  await page.getByRole('button', { name: 'Issue', exact: true }).click();
  await see('sdk-lines', 'Point the SDK at anthropic');
  await click('button', 'Close without copying');
  await click('link', 'Coding agent');
  await see('tokens', 'Tokens this month');
  await visit('device', '/device');
  const begun = await page.request.post('/cli/device', { form: { machine: 'build-box' } });
  await page.getByLabel('Code').fill((await begun.json()).user_code);
  await click('button', 'Continue');
  await see('approve', 'Is this your login?');
  await visit('use-it', '/clients/billing-prod?open=use');
  await click('tab', 'Kubernetes');
  await see('use-it-kubernetes', 'No key is stored');
  await visit('client', '/clients/billing-prod');
  await page.getByRole('region', { name: 'Running programs' }).scrollIntoViewIfNeeded();
  await shoot('instances');
  await click('link', 'STRIPE_SECRET_KEY');
  await click('button', 'Reveal version 2');
  await see('secret', 'made-up-');
  const leaked = await page.getByRole('dialog').getByText('made-up-').first().innerText();
  await page.goto('/?open=find');
  await page
    .getByLabel('Text', { exact: true })
    .fill(`POST /v1/charges\nAuthorization: Basic ${btoa(`${leaked}:`)}\n402 card_declined`);
  await click('button', /^Find$/);
  await see('find', 'The text holds');
  await click('button', 'This has leaked');
  await see('leak', 'Every place that has one');
  await page.goto('/clients/billing-prod/import');
  await page
    .getByLabel('Or paste its text')
    .fill('DATABASE_URL=made-up\nQUEUE_URL=made-up\nPORT=3000\nSIGNING_KEY=left#right\n');
  await click('button', 'Preview');
  await see('import', 'Nothing has been saved yet');
  await click('button', 'Back');
  const secret = (name) => `kind: Secret\nmetadata:\n  name: ${name}\ndata:\n  DATABASE_URL: ${btoa('made-up\n')}\n`;
  await page.getByLabel('Or paste its text').fill(['billing-prod', 'billing-staging'].map(secret).join('---\n'));
  await page.getByText('other tools are recognised').click();
  await shoot('import-form');
  await click('button', 'Preview');
  await see('import-sets', 'several sets');
  await page.getByLabel('Set to import').selectOption('billing-prod');
  await click('button', 'Preview');
  await see('import-source', 'Read as');
  await page.goto('/clients/storefront');
  await click('button', 'Add a secret');
  await see('editor', 'From a file');
  await click('button', 'Cancel');
  await click('button', 'Export');
  await click('button', 'Download');
  await see('export-warning', 'Before you use');
  await visit('personal', '/clients/blog-dev');
  await click('button', 'Change your personal value of DATABASE_HOST');
  await see('personal-editor', 'Only you get it');
  await page.goto('/import?project=shop', { waitUntil: 'networkidle' });
  const files = {
    '.env': 'HOST=made-up\nURL=https://${HOST}\nPORT=3000',
    '.env.production': 'HOST=made-up\nURL=https://${HOST}',
    '.env.local': 'HOST=localhost',
    '.env.example': '',
  };
  await page
    .locator('input[type=file]')
    .setInputFiles(
      Object.entries(files).map(([name, text]) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) })),
    );
  await shoot('files');
  await click('button', 'Preview');
  await see('files-plan', 'Nothing has been saved yet');
  await visit('rotate', '/keyring/rotate');
  await click('button', 'Start the dry run');
  await see('dry-run', 'Result of the dry run');
  await click('button', 'Rotate to');
  await see('rotated', 'and verified');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('str');
  await see('search', 'STRIPE_SECRET_KEY');
  await page.goto('/audit?outcome=refused');
  await click('button', 'tried to');
  await see('event', 'All events with this actor');
  await visit('access', '/clients/billing-staging/access');
  await click('button', 'Give access');
  await see('give-access', 'It holds from');
  await page.goto('/users');
  await click('link', 'Demo developer');
  await see('user', 'Through the group');
  await visit('group', '/users?group=developers');
  await page.goto('/users?open=invite');
  await click('button', 'Add access');
  await see('invite', 'Covers');
  await page.goto('/keys');
  await click('link', 'Billing pipeline');
  await see('key-access', 'Given by');
  for (const who of ['developer', 'contractor']) {
    await page.context().clearCookies();
    await page.goto('/sign-in');
    await signIn(`${who}@example.com`);
    await see(who, 'Your access');
    await visit(`${who}-clients`, '/clients');
    await visit(`${who}-client`, who === 'developer' ? '/clients/billing-staging' : '/clients/storefront/access');
  }
  await visit('contractor-audit', '/audit');
}

await install();
const executablePath = await findChromium();
const { chromium } = await import('@playwright/test');
mkdirSync(folder, { recursive: true });
const demo = spawn(process.execPath, [path.join(root, 'scripts/demo.mjs'), '--port', '0'], {
  stdio: ['ignore', 'pipe', 'ignore'],
});
process.on('exit', () => demo.kill());
const started = await readStart(demo);
const browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
for (const [suffix, look] of Object.entries(LOOKS)) {
  const page = await browser.newPage({ ...look, baseURL: started.url });
  await walk(page, started, async (name) => {
    if (everythingInto || IN_DOCS.includes(name))
      await page.screenshot({ path: path.join(folder, `${name}${suffix}.png`), animations: 'disabled' });
  });
}
await browser.close();
demo.kill();
console.log(`The screenshots are in ${folder}.`);
