import { expect, test } from 'vitest';
import { MINUTE } from '@/lib/base/time';
import { OPERATOR } from '@/lib/store/rights/caller';
import { change, changesOf, include, storeOf, template, valuesOf } from '@/test/support/changes';
import { travel } from '@/test/support/clock';
import { damage, events } from '@/test/support/store';
import { memberWith, outcomeOf } from '@/test/support/users';
import { copySecrets } from './copy-secrets';

const stages = () =>
  storeOf({
    dev: { SAME: 's', USER: 'dev', NEW: 'n\r\n', URL: template('pg://${USER}') },
    prod: { SAME: 's', USER: 'prod' },
  });
const copy = (store, more, caller = OPERATOR) => copySecrets(store, caller, { client: 'prod', from: 'dev', ...more });

test('with no names, a copy adds what is lacking as one change, a template as it was written', async () => {
  const store = await stages();
  const result = { added: ['NEW', 'URL'], changed: [], unchanged: ['SAME', 'USER'] };
  expect(await copy(store, { dryRun: true })).toEqual({ revision: 2, ...result });
  expect(await copy(store)).toEqual({ revision: 3, ...result });
  expect((await events(store, { action: 'secret.read' })).map(({ target, details }) => [target, details.via])).toEqual([
    ['secret:dev/URL', 'copy'],
    ['secret:dev/NEW', 'copy'],
  ]);
  expect(await valuesOf(store, 'prod')).toEqual({ SAME: 's', USER: 'prod', NEW: 'n\r\n', URL: 'pg://prod' });
  expect(await changesOf(store, 'prod')).toHaveLength(2);
});

test('a value that differs is replaced only when that was asked for', async () => {
  const store = await stages();
  const names = ['NEW', 'SAME', 'USER'];
  await expect(copy(store, { names })).rejects.toThrow('prod has other values for USER');
  expect(await copy(store, { names, overwrite: true })).toMatchObject({
    added: ['NEW'],
    changed: ['USER'],
    unchanged: ['SAME'],
  });
});

test('a copy that cannot be whole changes nothing', async () => {
  const store = await stages();
  await change(store, 'dev', { set: { DSN: template('${NEW}') } });
  await damage(store, 'URL');
  const attempts = [['NEW', 'NONE'], ['DSN'], ['NEW', 'URL']].map((names) => copy(store, { names }));
  expect(await Promise.all([...attempts, copy(store, { from: 'prod' })].map(outcomeOf))).toEqual([
    'not_found',
    'invalid_input',
    'does_not_decrypt',
    'invalid_input',
  ]);
  expect(await changesOf(store, 'prod')).toHaveLength(1);
});

test('a secret that both include stays shared', async () => {
  const store = await storeOf({ mail: { PASS: 'p' }, dev: {}, prod: {} });
  for (const client of ['dev', 'prod']) await include(store, client, ['mail']);
  expect(await copy(store, { overwrite: true })).toMatchObject({ added: [], unchanged: ['PASS'] });
});

test('an unattended browser cannot copy values to where others read them', async () => {
  const store = await stages();
  const member = await memberWith(store, [{ level: 'write' }]);
  travel(16 * MINUTE);
  expect(await outcomeOf(copy(store, {}, await member()))).toBe('reauthentication_required');
});

test('a named copy fills an empty value, no copy empties one, and what stays empty is told', async () => {
  const store = await storeOf({ dev: { FILL: 'f', BLANK: '', NEW: '' }, prod: { FILL: '', BLANK: 'kept' } });
  expect(await copy(store, { dryRun: true })).toMatchObject({ changed: [], empty: ['FILL', 'NEW'] });
  await expect(copy(store, { names: ['BLANK'], overwrite: true })).rejects.toThrow('dev has no value for BLANK');
  expect(await outcomeOf(copy(store, { names: ['FILL'], expectedVersions: [['FILL', 0]] }))).toBe('version_conflict');
  expect(await copy(store, { names: ['FILL'] })).toMatchObject({ changed: ['FILL'] });
  await copy(store, { overwrite: true });
  expect(await valuesOf(store, 'prod')).toEqual({ FILL: 'f', BLANK: 'kept', NEW: '' });
});
