import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { plainLog } from '@/lib/base/log';
import { verifyChain } from '@/lib/operations/audit/verify-chain';
import { openCustody } from '@/lib/operations/custody/custody';
import { rotateMasterKey } from '@/lib/operations/custody/rotate-master-key';
import { explainToOperator } from '@/lib/store/db/errors';
import { OPERATOR } from '@/lib/store/rights/caller';
import { connectTo, dialect, newDatabaseUrl } from '@/test/support/databases';
import { atEveryStatement, faultyLink } from '@/test/support/faulty-link';
import { Keyward } from '@/test/support/keyward';
import { inspect, plaintextsOf } from '@/test/support/offline';
import { events, newStore } from '@/test/support/store';

const SECRETS = { A: 'one', B: 'two' };

/** An installation whose config file leads through the link. */
async function behindLink(timeout) {
  const url = await newDatabaseUrl();
  const keyward = await new Keyward({ database: { url } }).holding(SECRETS);
  const link = await faultyLink(url, timeout);
  const config = { database: { url: link.url, timeoutSeconds: Math.ceil(timeout / 1000) }, backup: { off: true } };
  keyward.write('keyward.json', JSON.stringify(config));
  return { url, keyward, link };
}

/** The first COMMIT after a statement that matches. */
function commitAfter(statement) {
  let seen = false;
  return (text) => (seen ||= statement.test(text)) && text.includes('COMMIT') && !text.includes('COMMITTED');
}
const KEYRING_SAVED = /UPDATE \S*keyring\S* SET/;

describe.runIf(dialect !== 'sqlite')('on a database server', () => {
  test.each(['stall', 'cut'])(
    'rotate-key, with a %s at any statement, says truly whether the key was replaced',
    { timeout: 900_000 },
    async (fault) => {
      const { url, keyward, link } = await behindLink(400);
      const db = await connectTo({ url });
      // In this process, so that the timeout can be shorter than a config file allows.
      function rotate() {
        const custody = openCustody(keyward, { log: plainLog(() => {}), dockerSecrets: keyward.dataDir });
        custody.configFile.fields['database.timeoutSeconds'] = 0.4;
        return rotateMasterKey(custody, { dryRun: false });
      }
      let [key, rotations] = [keyward.read('.enckey'), 0];
      const statements = await atEveryStatement(link, fault, rotate, async ({ error, over }, where) => {
        await over;
        await db.sql.run('DELETE FROM processes');
        expect([keyward.read('.enckey') === key, keyward.has('.enckey.next')], where).toEqual([Boolean(error), false]);
        if (error) expect(explainToOperator(error), where).toMatch(/database|Cannot reach/);
        [key, rotations] = [keyward.read('.enckey'), rotations + Number(!error)];

        const store = await newStore({ location: { url }, masterKey: key });
        expect(await plaintextsOf(store), where).toEqual(SECRETS);
        expect(await events(store, { action: 'masterkey.rotate' }), where).toHaveLength(rotations);
        expect((await verifyChain(store, OPERATOR)).ok, where).toBe(true);
        await store.db.close();
      });
      expect(statements).toBeGreaterThan(50);
    },
  );

  test.each([
    ['cut', 0, 'asked again, and the change is stored'],
    ['delay', 0, 'asked again, and the change is stored'],
    ['drop', 1, 'Nothing was changed, and the old master key still holds'],
  ])('after a %s of its COMMIT, rotate-key finds out what happened', async (fault, status, message) => {
    const { keyward, link } = await behindLink(2000);
    const before = keyward.read('.enckey');
    const { struck, result } = await link.spoil(fault, commitAfter(KEYRING_SAVED), () => keyward.run(['rotate-key']));
    expect([struck, result]).toMatchObject([true, { status, stderr: expect.stringContaining(message) }]);
    expect([keyward.read('.enckey') === before, keyward.has('.enckey.next')]).toEqual([status === 1, false]);
    expect(await inspect(keyward, plaintextsOf)).toEqual(SECRETS);
  });

  test('if the database stays away after that COMMIT, rotate-key says so and keeps both keys', async () => {
    const { url, keyward, link } = await behindLink(2000);
    const before = keyward.read('.enckey');
    const { result } = await link.spoil('vanish', commitAfter(KEYRING_SAVED), () => keyward.run(['rotate-key']));
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('either the old master key or the new'),
    });
    const staged = keyward.read('.enckey.next');
    expect(keyward.read('.enckey')).toBe(before);
    keyward.write('keyward.json', JSON.stringify({ database: { url } }));
    await keyward.ok(['doctor']);
    expect(keyward.read('.enckey')).toBe(staged);
  });

  test('a backup gives up on a database that hangs, and leaves no file', async () => {
    const { keyward, link } = await behindLink(2000);
    const midway = (text) => /FROM \S*client_secrets\S* +ORDER/.test(text);
    const { result } = await link.spoil('hang', midway, () => keyward.run(['backup', 'keyward.backup']));
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('database.timeoutSeconds') });
    expect(fs.readdirSync(keyward.home)).toEqual(['data']);
  });

  test('after a restore that broke off, a server with another data directory refuses too', async () => {
    const source = await new Keyward().holding(SECRETS);
    await source.ok(['backup', 'keyward.backup']);
    const restore = ['restore', path.join(source.home, 'keyward.backup')];
    const link = await faultyLink(await newDatabaseUrl(), 0);
    const [one, two] = [1, 2].map(
      () => new Keyward({ database: { url: link.url } }, { '.enckey': source.read('.enckey') }),
    );
    const midway = (text) => /INSERT INTO \S*client_secrets/.test(text);
    expect((await link.spoil('cut', midway, () => one.run(restore))).result.status).toBe(1);
    expect(await two.refusedStart()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('keyward restore FILE'),
    });
    await one.ok(restore);
    expect(await inspect(two, plaintextsOf)).toEqual(SECRETS);
  });
});
