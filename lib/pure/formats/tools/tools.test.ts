import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { found, refusalOf } from '@/test/support/read-file';

const base64 = (text) => Buffer.from(text).toString('base64');
const secret = (name, data, namespace) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name, namespace },
  data: Object.fromEntries(Object.entries(data).map(([key, value]) => [key, base64(value)])),
});
const list = (...items) => ({ apiVersion: 'v1', kind: 'List', metadata: {}, items });
const configMap = { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'settings' }, data: { A: 'one' } };
const parameter = (Name, Value) => ({ Name, Type: 'SecureString', Value, Version: 1 });
const managed = (Name, SecretString) => ({
  ARN: `arn:aws:secretsmanager:eu-west-1:0:secret:${Name}`,
  Name,
  SecretString,
});
const infisical = (secretKey, secretValue, secretPath = '/') => ({ id: 'x', secretKey, secretValue, secretPath });
const bws = (key, value, projectId = 'p') => ({ id: 'x', organizationId: 'o', projectId, key, value, note: '' });
const versioned = (data) => ({ data, metadata: { created_time: '2026-01-05T10:00:00Z', version: 3 } });
const account = { type: 'service_account', private_key: 'one' };

describe.each([
  ['JSON', (...documents) => documents.map((document) => JSON.stringify(document, null, 2)).join('\n')],
  ['YAML', (...documents) => documents.map((document) => stringify(document)).join('---\n')],
])('in %s', (_format, write) => {
  test.each([
    ['Kubernetes Secret', [secret('shop', { A: 'one' })]],
    ['Kubernetes Secret', [{ kind: 'Secret', stringData: { A: 'one' } }]],
    ['Kubernetes Secret', [list(configMap, secret('shop', { A: 'one' }))]],
    ['Kubernetes Secret', [{ apiVersion: 'v1', kind: 'SecretList', items: [{ data: { A: base64('one') } }] }]],
    ['Kubernetes Secret', [configMap, secret('shop', { A: 'one' }), { ...configMap, kind: 'Service' }]],
    ['Kubernetes ConfigMap', [configMap]],
    ['Vault', [{ request_id: 'x', data: versioned({ A: 'one' }), warnings: null }]],
    ['Vault', [{ request_id: 'x', lease_duration: 60, data: { A: 'one' } }]],
    ['Vault', [versioned({ A: 'one' })]],
    ['Parameter Store', [{ Parameters: [parameter('/shop/prod/A', 'one')], InvalidParameters: [] }]],
    ['Parameter Store', [{ Parameter: parameter('A', 'one') }]],
    ['Parameter Store', [[{ Name: '/shop/A', Value: 'one' }]]],
    ['Secrets Manager', [managed('prod/shop', '{"A":"one"}')]],
    ['Secrets Manager', [{ Name: 'prod/A', SecretString: 'one' }]],
    ['Secrets Manager', [{ Name: 'A', SecretBinary: base64('one') }]],
    ['Secrets Manager', [{ SecretValues: [managed('prod/A', 'one')], Errors: [] }]],
    ['Doppler', [{ A: { computed: 'one', raw: 'one', note: '' } }]],
    ['Doppler', [{ secrets: { A: { computed: 'one' } }, success: true }]],
    ['Infisical', [[{ key: 'A', workspace: 'w', value: 'one', type: 'shared', _id: 'x', tags: [] }]]],
    ['Infisical', [{ secrets: [infisical('A', 'one')], imports: [] }]],
    ['Infisical', [{ secret: infisical('A', 'one') }]],
    ['Bitwarden', [[bws('A', 'one')]]],
    ['Bitwarden', [bws('A', 'one')]],
    [
      'Bitwarden',
      [{ projects: [{ id: 'p', name: 'shop' }], secrets: [{ key: 'A', value: 'one', projectIds: ['p'] }] }],
    ],
    ['Key Vault', [{ id: 'https://shop.vault.azure.net/secrets/A/1', name: 'A', value: 'one', attributes: {} }]],
    ['Azure', [[{ name: 'A', value: { type: 'MySql', value: 'one' }, slotSetting: false }]]],
    ['list of names', [[{ Key: 'A', Value: 'one' }]]],
    ['list of names', [{ variables: [{ name: 'A', value: 'one' }], total_count: 1 }]],
    ['list of names', [['A=one']]],
    ['Compose', [{ services: { web: { image: 'x', environment: { A: 'one' } }, db: { image: 'y' } }, volumes: {} }]],
    ['Compose', [{ web: { build: '.', environment: ['A=one'] } }]],
    ['Compose', [{ ports: ['80:80'], mem_limit: '1g', environment: { A: 'one' } }]],
  ])('%s gives its secret, nothing else, and no warning (case %#)', (source, documents) => {
    expect(found(write(...documents))).toMatchObject({ source: expect.stringContaining(source), warnings: [] });
    expect(found(write(...documents)).values).toEqual({ A: 'one' });
  });

  test.each([
    [['dev', 'prod'], [list(secret('dev', { B: Buffer.from([255]) }), secret('prod', { A: 'one' }))]],
    [
      ['dev/shop', 'prod/shop'],
      [secret('shop', { B: 'x' }, 'dev'), secret('shop', { A: 'one' }, 'prod')],
    ],
    [
      ['shop', 'shop (2)'],
      [secret('shop', { B: 'x' }), secret('shop', { A: 'one' })],
    ],
    [['/a/dev', '/a', '/a/prod'], [{ Parameters: [parameter('/a/dev/B', 'x'), parameter('/a/prod/A', 'one')] }]],
    [['dev', 'prod'], [{ SecretValues: [managed('dev', '{"B":"x"}'), managed('prod', '{"A":"one"}')] }]],
    [['/', '/web'], [{ secrets: [infisical('B', 'x'), infisical('A', 'one', '/web')] }]],
    [['q', 'shop'], [{ projects: [{ id: 'p', name: 'shop' }], secrets: [bws('B', 'x', 'q'), bws('A', 'one')] }]],
    [['db', 'web'], [{ services: { db: { environment: ['B=x'] }, web: { environment: ['A=one'] } } }]],
    [['dev', 'prod'], [{ dev: [{ name: 'B', value: 'x' }], prod: [{ name: 'A', value: 'one' }] }]],
    [
      ['*', 'prod'],
      [
        [
          { key: 'B', value: 'x', environment_scope: '*' },
          { key: 'A', value: 'one', environment_scope: 'prod' },
        ],
      ],
    ],
    [
      ['document 1', 'document 2'],
      [{ B: 'x' }, { A: 'one' }],
    ],
  ])('the sets %j are asked about, and only the chosen one is read', (choices, documents) => {
    const text = write(...documents);
    for (const set of [undefined, 'another'])
      expect(() => found(text, { set })).toThrow(expect.objectContaining({ code: 'invalid_input', choices }));
    const { values, set } = found(text, { set: choices.at(-1) });
    expect([values, set]).toEqual([{ A: 'one' }, choices.at(-1)]);
  });

  test('a chosen folder brings those below it, with their names joined', () => {
    const text = write({
      Parameters: [parameter('/a/prod/A', '1'), parameter('/a/prod/db/B', '2'), parameter('/a/dev/A', '3')],
    });
    expect(found(text, { set: 'a/prod/' }).values).toEqual({ A: '1', db__B: '2' });
  });

  test.each([
    [{ ...secret('a', { A: 'one' }), stringData: { A: 'two' } }, { A: 'two' }, /^A:.*also set/],
    [secret('a', { A: 'one\n' }), { A: 'one\n' }, /^A:.*line end/],
    [secret('a', { '.dockerconfigjson': '{}' }), { dockerconfigjson: '{}' }, /was changed/],
    [{ Parameters: [parameter('A', 'one')], NextToken: 'x' }, { A: 'one' }, /NextToken shows that there are more/],
    [{ A: { computed: null }, B: { computed: '' } }, { B: '' }, /^A:.*left out/],
    [[infisical('A', '<hidden-by-infisical>'), infisical('B', '')], { B: '' }, /^A:.*left out/],
    [
      [
        { name: 'A', value: null },
        { name: 'B', value: '' },
      ],
      { B: '' },
      /^A:.*left out/,
    ],
    [[{ name: 'shop', key: 'A', value: 'one' }], { shop: 'one' }, /column Name, not from Key/],
    [{ environment: ['A', 'B='] }, { B: '' }, /^A:.*left out/],
    [{ environment: { A: 'pa$$word$${B}' } }, { A: 'pa$word${B}' }, /\$\$ became \$/],
    [{ environment: ['A=${B:-x}'] }, { A: '${B:-x}' }, /kept as written/],
    [{ environment: ['A="one"'] }, { A: '"one"' }, /quotes were kept/],
    [account, account, /usually meant as one value/],
    [{ B: 'x', env: [{ name: 'A', value: 'one' }] }, { B: 'x', env__0__name: 'A', env__0__value: 'one' }, /by itself/],
    [list(), {}, /holds no secrets/],
  ])('what is changed or left out is told (case %#)', (document, values, warning) => {
    const result = found(write(document));
    expect([result.values, result.warnings]).toEqual([values, [expect.stringMatching(warning)]]);
  });

  test.each([
    [{ Parameter: parameter('A', `AQICAH${'hunter2'.repeat(9)}`) }, '--with-decryption'],
    [{ request_id: 'x', data: versioned(null) }, 'deleted in Vault'],
    [{ apiVersion: 'bitnami.com/v1alpha1', kind: 'SealedSecret', metadata: {}, spec: {} }, 'no Secret'],
    [{ ...secret('a', {}), data: { A: 'hunter2!' } }, 'base64'],
    [secret('a', { A: Buffer.from([255]) }), 'binary'],
    [[{ name: 'A' }], 'a name and a value'],
    [[{ name: 'Db:Main', value: 'hunter2' }], 'Db__Main'],
  ])('what holds no usable value is refused (case %#)', (document, cause) => {
    expect(refusalOf(write(document))).toContain(cause);
    expect(refusalOf(write(document))).not.toContain('hunter2');
  });

  test.each([
    [
      { name: 'A', value: 'one' },
      { name: 'A', value: 'one' },
    ],
    [{ db: { name: 'A', value: 'one' } }, { db__name: 'A', db__value: 'one' }],
    [
      { data: { A: 'one' }, kind: 'x' },
      { data__A: 'one', kind: 'x' },
    ],
    [
      { environment: { A: 'one' }, image: 'x', B: 'two' },
      { environment__A: 'one', image: 'x', B: 'two' },
    ],
    [
      { services: { pay: { environment: { A: 'one' }, key: 'x' } } },
      { services__pay__environment__A: 'one', services__pay__key: 'x' },
    ],
  ])('a config file that only resembles an export loses nothing (case %#)', (document, values) => {
    expect(found(write(document))).toEqual({ values, warnings: [] });
  });

  test('a value in Secrets Manager that is a service account, or no JSON, stays whole', () => {
    for (const text of [JSON.stringify(account), '{"A": 1,}', '[1]'])
      expect(found(write(managed('A', text))).values).toEqual({ A: text });
  });

  test('a plain import recognises nothing', () => {
    expect(found(write(secret('shop', { A: 'one' })), { plain: true })).toEqual({
      values: { apiVersion: 'v1', kind: 'Secret', metadata__name: 'shop', data__A: base64('one') },
      warnings: [],
    });
  });
});

test('Doppler’s download keeps the names that Doppler adds', () => {
  const values = { A: 'one', DOPPLER_CONFIG: 'prd', DOPPLER_PROJECT: 'shop' };
  expect(found(JSON.stringify(values))).toEqual({ source: 'an export of Doppler', values, warnings: [] });
});

test('a set cannot be chosen from a file that has none', () => {
  expect(refusalOf('A=1', { set: 'prod' })).toContain('no sets');
});

test('1Password’s titles become names, and what has no current password is left out', () => {
  const rows = 'Title,Username,Password,OTPAuth,Archived\nMäil (prod),me,one,,false\nOld,me,x,,true\nNote,,,,false\n';
  const { values, warnings } = found(rows);
  expect(values).toEqual({ Mail_prod: 'one' });
  expect(warnings).toEqual(
    [/^Mail_prod:2/, /^Old:3.*archived/, /^Note:4.*no password/].map((text) => expect.stringMatching(text)),
  );
});

test('Bitwarden’s folders are sets, and a note’s text is its value', () => {
  const rows = `folder,favorite,type,name,notes,fields,reprompt,login_uri,login_username,login_password,login_totp
prod,,login,A,a remark,PIN: 1,0,,me,one,\nprod,,note,B,"two\nlines",,0,,,,\n,,login,A,,,0,,me,other,\n`;
  expect(refusalOf(rows)).toContain('several sets of secrets: prod, (none).');
  expect(found(rows, { set: 'prod' })).toEqual({
    source: 'an export of Bitwarden',
    set: 'prod',
    values: { A: 'one', B: 'two\nlines' },
    warnings: ['A:2 Its custom fields were left out.'],
  });
  expect(found(rows, { set: '(none)' }).values).toEqual({ A: 'other' });
});

test('the environments of a table are sets', () => {
  const rows = 'Name,Value,Environment\nA,one,dev\nA,two,prod\n';
  expect(refusalOf(rows)).toContain('dev, prod');
  expect(found(rows, { set: 'dev' }).values).toEqual({ A: 'one' });
});

test('Heroku’s table is read as it stands, unless a value spans lines', () => {
  const table = '=== shop Config Vars\n\nA:    "x" #y\nLONG: a: b\nNONE:\n';
  expect(found(table).values).toEqual({ A: '"x" #y', LONG: 'a: b', NONE: '' });
  expect(found('=== shop Config Vars\nA: x \n\n').warnings).toEqual([expect.stringMatching(/^A:2 .*space/)]);
  for (const rest of ['second line', 'b: c', '\nMORE: x']) expect(refusalOf(table + rest)).toMatch(/line 6.*--json/);
  expect(found(`${table}\n=== other Config Vars\nA: two\n`, { set: 'other' }).values).toEqual({ A: 'two' });
});
