import { describe, expect, test } from 'vitest';
import { hasMoto, startSecretsManager } from '@/test/support/aws';
import { change, include, storeOf } from '@/test/support/changes';
import { put, storeWith } from '@/test/support/store';
import { followerOf, syncTo } from '@/test/support/syncs';

describe.runIf(hasMoto())('a secret in Secrets Manager', () => {
  test('is created with the rights that the manual names, and follows changes', async () => {
    const [store, aws] = [await storeWith({ A: 'é "one"\n', 'a.b': 'two' }), await startSecretsManager()];
    const [sync, follow] = [await syncTo(store, aws), followerOf(store)];
    expect([await sync.dryRun(), await aws.text()]).toMatchObject([{ ok: true, added: ['A', 'a.b'] }, undefined]);
    await sync.push();
    expect(JSON.parse(await aws.text())).toEqual({ A: 'é "one"\n', 'a.b': 'two' });
    await change(store, 'app', { set: { A: 'other', BIG: '"'.repeat(33_000) }, delete: ['a.b'] });
    await follow();
    expect([await aws.text(), (await sync.get()).problem]).toEqual([
      '{"A":"other"}',
      expect.stringContaining('BIG. AWS takes at most 64 KiB'),
    ]);
    await sync.remove(true);
    expect(await aws.text()).toBe('{}');
  });

  test('keeps the members of others as they were written, also with two syncs at once', async () => {
    const [store, aws] = [
      await storeOf({ shared: { X: '1', Y: '1' }, app: { port: '80' } }),
      await startSecretsManager(),
    ];
    const theirs = '"id":12345678901234567890,"port":5432,"__proto__":{"a": [1.50]}';
    await aws.call('CreateSecret', { Name: 'shop/prod', SecretString: `{${theirs}}` });
    await include(store, 'app', ['shared']);
    const [one, two] = [
      await syncTo(store, aws, { names: ['!Y'] }),
      await syncTo(store, aws, { name: 'y', names: ['Y'] }),
    ];
    expect(await one.push()).toMatchObject({ ok: true, added: ['X'], conflicts: ['port'] });
    await two.push();
    await change(store, 'shared', { set: { X: '2', Y: '2' } });
    await followerOf(store)();
    expect(await aws.text()).toBe(`{${theirs},"X":"2","Y":"2"}`);
  });

  test('is left alone if it is no JSON object, and each refusal says what to do', async () => {
    const [store, aws] = [await storeWith({ A: 'one' }), await startSecretsManager()];
    await aws.call('CreateSecret', { Name: 'shop/prod', SecretString: 'hunter2' });
    const sync = await syncTo(store, aws);
    expect([(await sync.push()).problem, await aws.text()]).toEqual([
      expect.stringContaining('other than a JSON object'),
      'hunter2',
    ]);
    await aws.call('PutSecretValue', { SecretId: 'shop/prod', SecretString: '{}', ClientRequestToken: '0'.repeat(32) });
    expect((await sync.push()).ok).toBe(true);
    await aws.allow(['secretsmanager:GetSecretValue', 'iam:*']);
    await put(store, 'A', 'two');
    expect((await sync.push()).problem).toContain('It needs secretsmanager:GetSecretValue and PutSecretValue');
    for (const token of [`${aws.body.token}x`, 'AKIAUNKNOWN000000000:x']) {
      await sync.update({ token });
      expect((await sync.push()).problem).toContain('does not accept the token');
    }
  });
});
