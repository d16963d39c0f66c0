import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { found, refusalOf } from '@/test/support/read-file';

const SOPS = 'ENC[AES256_GCM,data:hunter2=,iv:AA==,tag:AA==,type:str]';
const PEM = '-----BEGIN PRIVATE KEY-----\nProc-Type: hunter2\nhunter2Hunter2hunter2=\n-----END PRIVATE KEY-----\n';

test.each([
  [`A=${SOPS}\nsops_version=3.9.0`, 1, 'sops'],
  [`{"A": "${SOPS}"}`, 1, 'sops'],
  [`apiVersion: v1\nkind: Secret\ndata:\n  A: ${SOPS}\n`, 4, 'sops'],
  [`[a]\nA = ${SOPS}`, 2, 'sops'],
  ['A=1\nB="encrypted:Bhunter2hunter2hunter2=="', 2, 'dotenvx'],
  ['A=encrypted:BAbc', 1, 'dotenvx'],
  ['$ANSIBLE_VAULT;1.1;AES256\n3132\n', 1, 'Ansible Vault'],
  ['A: !vault |\n  $ANSIBLE_VAULT;1.2;AES256;dev\n  3132\n', 2, 'Ansible Vault'],
  ['{"A": {"__ansible_vault": "$ANSIBLE_VAULT;1.1;AES256\\n3132"}}', 1, 'Ansible Vault'],
  [`A=${PEM}`, 2, 'PEM'],
  [`A=\n${PEM}`, 2, 'PEM'],
  [PEM, 1, 'PEM.*one secret'],
  [`A: ${PEM}`, 3, 'PEM'],
  ['A: -----BEGIN A-----\n  hunter2\n  -----END A-----', 1, 'PEM'],
  ['name,value\nA,x\nhunter2Hunter2hunter2=', 3, 'base64'],
  ['A=base64:hunter2Hunter2hunter2\\\nYQ==', 2, 'base64'],
  ['[default]\nA=hunter2', 1, 'INI'],
  ['; keys\n\n[profile prod]\nA = hunter2', 3, 'INI'],
  ['A="hunter2"\n[db] # main\nB=1', 2, 'INI'],
  ['```env\nA=hunter2\n```', 1, 'Markdown'],
  ['Here it is, as asked:\n\n```json\n{"A": "hunter2"}\n```', 3, 'Markdown'],
  ['~~~\nname,value\nA,hunter2\n~~~', 1, 'Markdown'],
  ['A="hunter2"\n```', 2, 'Markdown'],
  ['A="\n```\n"\nhunter2', 4, 'not NAME=value'],
  ['===== Data =====\nKey    Value\n---    -----\nA      hunter2', 1, '-format=json'],
  ['Here it is\n```\nA=hunter2\n```', 2, 'Markdown'],
  ['A:\u00a0hunter2\nB: 1', 1, 'no-break space'],
  ['A: 1\nB:\u00a0hunter2', 2, 'no-break space'],
  ['A=first\n!hunter2', 2, 'not NAME=value'],
  ['A: {hunter2}', 1, 'in quotes'],
  ['A="a" B="hunter2"', 1, 'text follows'],
  ['Logging:Level:Default=hunter2', 1, 'colon.*: Logging__Level__Default\\.'],
  ['{"/shop/prod/DB_PASS": "hunter2"}', 1, 'slash.*: shop__prod__DB_PASS\\.'],
  ['name,value\nshop/db:pass,hunter2', 2, 'colon and a slash.*: shop__db__pass\\.'],
  ['postgres://app:hunter2@db/shop?ssl=1', 1, 'Write __ instead\\.'],
  ['name,value\nhunter2/K7xQ2mZ9,A', 2, 'Write __ instead\\.'],
])('%j is refused at line %i, with its cause and without its text', (text, line, cause) => {
  expect(refusalOf(text)).toMatch(new RegExp(`^(?!.*hunter2)Cannot read line ${line}: .*${cause}`));
});

test('a plain import takes ciphertext as it is, and any import a value that only has some in it', () => {
  expect(found(`A=${SOPS}`, { plain: true }).values).toEqual({ A: SOPS });
  expect(found(`A='B=${SOPS}'\nMODE=encrypted:always`).values).toEqual({ A: `B=${SOPS}`, MODE: 'encrypted:always' });
});

test('no piece of wrapped base64 becomes a name, or is quoted', () => {
  const layouts = [
    ['env', (pieces) => `KEY=${pieces.join('\n')}\nPORT=1\n`],
    ['env', (pieces) => `export KEY=${pieces.join('\n  ')}\n`],
    ['env', (pieces) => `set KEY=${pieces.join('\r\n')}\r\n`],
    ['properties', (pieces) => `key=${pieces.join('\n')}\n`],
    ['yaml', (pieces) => `KEY: ${pieces.join('\n  ')}\n`],
    ['yaml', (pieces) => `KEY: ${pieces.join('\n')}\n`],
  ];
  const size = fc.integer({ min: 58, max: 128 });
  fc.assert(
    fc.property(
      fc.nat(),
      size,
      fc.constantFrom(60, 64, 76),
      fc.constantFrom(...layouts),
      (seed, length, width, [format, lay]) => {
        const bytes = createHash('shake256', { outputLength: length }).update(String(seed)).digest();
        const pieces = bytes.toString('base64').match(new RegExp(`.{1,${width}}`, 'g'));
        const refusal = refusalOf(lay(pieces), { format });
        expect(refusal).toMatch(/^Cannot read line [12]: /);
        expect(refusal).not.toContain(pieces[1].slice(0, 8));
      },
    ),
    { numRuns: 5000 },
  );
});

test.each(['DEBUG', 'API_KEY', 'SENTRY_DSN', 'PASSWORD', 'dbUser', 'ConnectionString', 'host'])(
  'the empty %s after a long token is a name',
  (name) => {
    for (const token of ['Ab3x'.repeat(16), 'Ab3x'.repeat(8), '0f'.repeat(32)])
      expect(found(`TOKEN=${token}\n${name}=\n`).values).toEqual({ TOKEN: token, [name]: '' });
  },
);

test.each(['\n', '\r\n', '\r'])('a refusal counts the empty rows and earlier documents above it (%j)', (end) => {
  const csv = ['note,name,value', ',,', '', ',A,1', ',,', ',,', ',B,2,3'];
  expect(found(csv.slice(0, -1).join(end)).values).toEqual({ A: '1' });
  expect(refusalOf(csv.join(end))).toContain('line 7: the row has more cells');
  expect(refusalOf(['{"A": 1}{}', '', '{"B":', '2}', '{"C" 3}'].join(end))).toContain('line 5: it is not JSON');
});
