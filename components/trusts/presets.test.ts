import { expect, test } from 'vitest';
import { parse } from '@/lib/pure/schemas/common';
import { newTrust } from '@/lib/pure/schemas/trusts';
import { PRESETS, readClaimLines } from './presets';

const claimsOf = (preset, fields) => PRESETS[preset].claims((name) => fields[name] ?? '');

test('each preset binds an id or a service account, never a name that can be taken over', () => {
  const bound = {
    github: claimsOf('github', { repository: '74', branch: 'main' }),
    gitlab: claimsOf('gitlab', { project: '74', branch: 'main' }),
    kubernetes: claimsOf('kubernetes', { namespace: 'billing', account: 'app' }),
  };
  expect(bound).toEqual({
    github: { repository_id: '74', ref: 'refs/heads/main' },
    gitlab: { project_id: '74', ref: 'main', ref_type: 'branch' },
    kubernetes: { sub: 'system:serviceaccount:billing:app' },
  });
  for (const [name, claims] of Object.entries(bound))
    expect(parse(newTrust, { name, issuer: PRESETS[name].issuer, audience: 'keyward', claims })).toMatchObject({
      name,
    });
  expect(claimsOf('github', { repository: '74' })).toEqual({ repository_id: '74' });
});

test('lines of claims are read with any line end, and a bad one is given by its number', () => {
  expect(readClaimLines(' ref = a \r\n\r\nref=b\rsub=x=y\n')).toEqual({ ref: ['a', 'b'], sub: ['x=y'] });
  expect([readClaimLines('a=b\n\nc'), readClaimLines('=b'), readClaimLines('a=')]).toEqual([3, 1, 1]);
});
