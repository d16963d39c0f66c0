import { createGroup } from '@/lib/operations/access/change-group';
import { createGrant } from '@/lib/operations/access/create-grant';
import { createClient } from '@/lib/operations/clients/create-client';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { acceptInvitation, inviteUser } from '@/lib/operations/users/invite-user';
import { OPERATOR } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { pageTimer } from './pages';
import { medians, report } from './report';
import { newValue, range, seedWith, type Seeded } from './seed';
import { startKeyward } from './servers';

const CLIENTS = 10_000;
const GRANTS = 1000;
const ENVIRONMENTS = ['dev', 'test', 'staging', 'prod'];
const MEMBER = 'member@example.com';

const labelsOf = (index: number): { project: string; environment: string } => ({
  project: `project-${Math.floor(index / ENVIRONMENTS.length)}`,
  environment: ENVIRONMENTS[index % ENVIRONMENTS.length] ?? '',
});

/** The hardest case: one member holds every grant, half of them through groups, in each kind of scope. */
async function addMember(store: Store, password: string): Promise<void> {
  const groups = range(10).map((index) => `group-${index}`);
  for (const name of groups) await createGroup(store, OPERATOR, { name, members: [] });
  const { token } = await inviteUser(store, OPERATOR, { name: 'Member', email: MEMBER, role: 'member', groups });
  await acceptInvitation(store, { kind: 'anonymous', ip: null }, { token, password });
  for (const index of range(GRANTS)) {
    const client = (index * CLIENTS) / GRANTS;
    const scopes = [{ client: `client-${client}` }, { project: labelsOf(client).project }, labelsOf(client)];
    await createGrant(store, OPERATOR, {
      subject: index < GRANTS / 2 ? { kind: 'user', name: MEMBER } : { kind: 'group', name: `group-${index % 10}` },
      ...(index === GRANTS - 1
        ? { level: 'read', environment: 'staging' }
        : { level: index % 2 ? 'write' : 'manage', ...scopes[index % 3] }),
    });
  }
}

async function fill(store: Store, password: string): Promise<Seeded['keys']> {
  const bytes = Buffer.from(
    range(10)
      .map((number) => `SECRET_${number}=${newValue()}\n`)
      .join(''),
  );
  for (const index of range(CLIENTS)) {
    const { name: client } = await createClient(store, OPERATOR, { name: `client-${index}`, ...labelsOf(index) });
    await importSecrets(store, OPERATOR, { client, bytes, dryRun: false });
    await issueKey(store, OPERATOR, { label: `Key ${index}`, tier: 'client', client });
  }
  await addMember(store, password);
  return [];
}

const PAGES = [
  '/',
  '/clients',
  '/clients?search=nothing',
  '/clients/client-0',
  '/clients/client-0/access',
  '/keys',
  '/audit',
  '/audit?action=secret.write',
  '/audit?target=client:client-0',
];

export async function measureMemberPages(dataDir: string): Promise<void> {
  const keyward = await startKeyward(await seedWith(dataDir, CLIENTS, undefined, fill));
  const asMember = await pageTimer(keyward, MEMBER);
  const asAdmin = await pageTimer(keyward);
  for (const page of PAGES) {
    const figures = await medians(15, { member: () => asMember(page), admin: () => asAdmin(page) });
    report(`\`${page}\``, 'ms', figures.member, figures.admin, { most: 2 });
  }
  await keyward.stop();
}
