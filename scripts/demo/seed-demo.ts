import { randomBytes, randomInt } from 'node:crypto';
import { ignore } from '@/lib/base/async';
import { plainLog } from '@/lib/base/log';
import { DAY, fromNow, HOUR, MINUTE } from '@/lib/base/time';
import { deleteSecret } from '@/lib/operations/changes/delete-secret';
import { writeSecret } from '@/lib/operations/changes/write-secret';
import { createClient } from '@/lib/operations/clients/create-client';
import { openCustody } from '@/lib/operations/custody/custody';
import { withInstallation } from '@/lib/operations/custody/open-installation';
import { importSecrets } from '@/lib/operations/imports/import-secrets';
import { bootstrapAdminKey } from '@/lib/operations/keys/admin-key';
import { type Gate, openGate } from '@/lib/operations/keys/gate';
import { issueKey } from '@/lib/operations/keys/issue-key';
import { checkModel } from '@/lib/operations/keys/match-model';
import { revokeKeys } from '@/lib/operations/keys/revoke-key';
import { updateKey } from '@/lib/operations/keys/update-key';
import { confirmMasterKeyBackup } from '@/lib/operations/overview/get-installation';
import { startRotation } from '@/lib/operations/rotation/start-rotation';
import { workOnRotation } from '@/lib/operations/rotation/work-on-rotation';
import { readSecretPlaintext } from '@/lib/operations/secrets/read-secret';
import { claimServer } from '@/lib/operations/users/claim-server';
import type { IssuedKey } from '@/lib/pure/schemas/keys';
import type { Caller } from '@/lib/store/rights/caller';
import type { Store } from '@/lib/store/store';
import { workAsDeveloper } from './developer';
import { addAgent } from './gateway';
import { addPrograms, fetchAs, loseLaptop, startInstance } from './holders';
import { addTrust, logInLaptop } from './logins';
import { madeUp } from './made-up';
import { inThePast } from './past';
import { addProjects, changeDatabaseAccount, undoBadImport } from './projects';
import { proposeAndProtect } from './proposals';
import { replaceSentry, startReplacingStripe } from './replacements';
import { addSyncs } from './syncs';
import { addTeam } from './team';
import { addUnattendedWork } from './unattended';

const CLIENTS: Record<string, string[]> = {
  'billing-prod': [
    'DATABASE_URL',
    'REDIS_URL',
    'SESSION_SECRET',
    'SENTRY_DSN',
    'STRIPE_SECRET_KEY',
    'STRIPE_WEBHOOK_SECRET',
    'OLD_API_TOKEN',
  ],
  'billing-dev': ['DATABASE_URL', 'SESSION_SECRET', 'STRIPE_SECRET_KEY'],
  'billing-staging': ['DATABASE_URL', 'SESSION_SECRET', 'STRIPE_SECRET_KEY'],
  'llm-gateway': ['ANTHROPIC_API_KEY', 'MISTRAL_API_KEY', 'OPENAI_API_KEY'],
  storefront: ['DATABASE_URL', 'S3_ACCESS_KEY_ID', 'S3_SECRET_ACCESS_KEY', 'SENTRY_DSN'],
};
const DAYS = 21;
const pick = <Item>(items: Item[] = []): Item => items[randomInt(items.length)] as Item;

async function moveIn(store: Store, admin: Caller): Promise<IssuedKey[]> {
  const keys = [];
  for (const [client, names] of Object.entries(CLIENTS)) {
    const [, project, environment = 'prod'] = /^(.*?)(?:-(dev|staging|prod))?$/.exec(client) ?? [];
    await createClient(store, admin, { name: client, project, environment });
    await importSecrets(store, admin, {
      client,
      dryRun: false,
      bytes: Buffer.from(names.map((name) => `${name}=${madeUp()}\n`).join('')),
    });
    keys.push(await issueKey(store, admin, { label: `${client} deploy`, tier: 'client', client }));
  }
  // As kubectl prints it, with a value that an export as .env warns of.
  const data = { SMTP_PASSWORD: btoa(`${madeUp()}'$`) };
  const bytes = Buffer.from(JSON.stringify({ apiVersion: 'v1', kind: 'Secret', metadata: { name: 'mail' }, data }));
  await importSecrets(store, admin, { client: 'storefront', dryRun: false, bytes });
  const trial = { allowedModels: ['mistral/*'], rateLimitOverride: 60, expiresAt: fromNow((DAYS + 4) * DAY) };
  keys.push(await issueKey(store, admin, { label: 'Support chatbot trial', tier: 'client', ...trial }));

  await confirmMasterKeyBackup(store, admin);
  return keys;
}

/** A key with a client reads a secret, and one without asks about a model. Some of those are refused. */
async function use(store: Store, gate: Gate, { key, client }: IssuedKey): Promise<void> {
  const name = client && pick(CLIENTS[client]?.slice(0, 6));
  const model = client ? undefined : pick(['mistral/small', 'mistral/small', 'mistral/large', 'openai/gpt-4o']);
  const route = client ? `GET /api/v1/clients/${client}/secrets/${name}` : 'GET /api/v1/verify';
  const request = { key, route, model, ip: `192.0.2.${randomInt(10, 14)}`, userAgent: 'curl/8.5.0', onCounted: ignore };
  await gate
    .pass(request, async ({ caller, allowedModels }) =>
      client && name ? readSecretPlaintext(store, caller, { client, name }) : checkModel(allowedModels, model),
    )
    .catch(ignore);
}

async function rotate(store: Store, admin: Caller): Promise<void> {
  for (const dryRun of [true, false]) {
    await startRotation(store, admin, { dryRun, skipUnreadable: false, reason: 'routine' });
    while (await workOnRotation(store));
  }
}

/** Fills an empty data directory with three weeks of made-up use, all through the real operations. */
export async function seedDemo(dataDir: string): Promise<{ email: string; password: string }> {
  const user = { name: 'Demo admin', email: 'admin@example.com', password: randomBytes(12).toString('base64url') };
  const custody = openCustody({ dataDir }, { log: plainLog(), dockerSecrets: dataDir });
  await inThePast(async (goTo) => {
    goTo(DAYS * DAY);
    await withInstallation(custody, { as: 'server' }, async ({ store }) => {
      const key = (await bootstrapAdminKey(store))?.key ?? '';
      const { caller: admin } = await claimServer(store, { kind: 'anonymous', ip: '192.0.2.1' }, { ...user, key });
      const keys = await moveIn(store, admin);
      await addProjects(store, admin);
      const team = await addTeam(store, admin, user.password);
      const programs = await addPrograms(store, admin);
      await fetchAs(store, programs.laptop);
      const personalKey = await logInLaptop(store, admin);
      const runJob = await addTrust(store, admin);
      const runJobs = await addUnattendedWork(store, admin, DAYS);
      const gate = await openGate(store);
      const runAgent = await addAgent(store, gate, admin);
      const chores: Record<number, () => Promise<unknown>> = {
        12: () => rotate(store, admin),
        9: () => changeDatabaseAccount(store, admin),
        6: () =>
          writeSecret(store, admin, {
            client: 'billing-prod',
            name: 'STRIPE_SECRET_KEY',
            value: `rk_live_${madeUp()}`,
            note: 'Restricted key, from the billing account',
          }),
        4: () => loseLaptop(store, admin, programs),
        5: () => replaceSentry(store, admin),
        3: () => revokeKeys(store, admin, { ids: [keys[2]?.id ?? ''], evenLastAdminKey: false }),
        2: () => deleteSecret(store, admin, { client: 'billing-prod', name: 'OLD_API_TOKEN' }),
        1: () => undoBadImport(store, admin),
        0: () => updateKey(store, admin, { id: keys.at(-1)?.id ?? '', debugEnabled: true }),
      };
      let reportWorker: (() => Promise<unknown>) | undefined;
      for (let day = DAYS - 1; day >= 0; day--) {
        const requests = randomInt(20, 70);
        goTo(day * DAY + 18 * HOUR);
        await chores[day]?.();
        if (day % 5 === 0) await runJob(day === 5 ? 'try-new-cache' : 'main');
        // The worker fetches only when it starts.
        if (day === 8) reportWorker = await startInstance(store, programs.worker, 'worker-1', false);
        await reportWorker?.();
        for (let left = requests; left > 0; left--) {
          goTo(day * DAY + left * 15 * MINUTE);
          await use(store, gate, pick(keys));
          if (left < 4 && day % 7 < 5) await runAgent();
          if (left % 4 === 1) await fetchAs(store, programs.web);
        }
        await store.refusals.flush();
        await runJobs(day < 3);
      }
      goTo(0);
      await reportWorker?.();
      await startInstance(store, programs.web, 'web-2', true);
      await addSyncs(store, { ...admin, authenticatedAt: new Date() });
      await startReplacingStripe(store, admin);
      await startInstance(store, programs.web, 'web-1', true);
      await workAsDeveloper(store, gate, personalKey);
      await proposeAndProtect(store, { admin, ...team });
      await gate.close();
    });
  });
  return user;
}
