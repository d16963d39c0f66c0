import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeJob, failedClaim, whyTooWide } from './claims';

const [GITHUB, GITLAB, OWN] = [
  'https://token.actions.githubusercontent.com',
  'https://gitlab.com/',
  'https://ci.example.com',
];

test.each([
  [GITHUB, {}],
  [GITHUB, { sub: '*' }],
  [GITHUB, { sub: 'repo:*' }],
  [GITHUB, { sub: 'repo:acme*' }],
  [GITHUB, { sub: 'repo:*/shop:*' }],
  [GITHUB, { sub: '*:ref:refs/heads/main' }],
  [GITHUB, { ref: 'refs/heads/main', environment: 'prod', workflow: 'Deploy' }],
  [GITHUB, { repository: '*/shop' }],
  [GITHUB, { repository_id: '74*' }],
  [GITHUB, { repository_id: ['74', '*'] }],
  [GITHUB, { repository_owner: 'acme*' }],
  [GITHUB, { job_workflow_ref: 'acme/flows/.github/workflows/deploy.yml@*' }],
  [GITHUB, { actor_id: '12', constructor: 'x' }],
  [GITHUB.toUpperCase(), { project_id: '74' }],
  [GITLAB, { ref: 'main', ref_protected: 'true' }],
  [GITLAB, { project_path: 'acme*' }],
  [GITLAB, { sub: 'project_path:*:ref_type:branch:ref:main' }],
  [OWN, {}],
  [OWN, { sub: '*' }],
  [OWN, { sub: 'repo:*' }],
  [OWN, { '/ref': 'main', aud: 'keyward' }],
  [OWN, { repository: '*/*' }],
])('a trust in %s with %j is too wide', (issuer, claims) => {
  expect(whyTooWide(issuer, claims)).toMatch(/^Anyone’s job/);
});

test.each([
  [GITHUB, { repository_id: ['74', '75'], ref: '*' }],
  [GITHUB, { repository_owner_id: '9' }],
  [GITHUB, { repository: 'acme/*' }],
  [GITHUB, { sub: 'repo:acme@9/shop@74:*' }],
  [GITLAB, { project_id: '74' }],
  [GITLAB, { sub: 'project_path:acme/*' }],
  [OWN, { sub: 'system:serviceaccount:billing:*' }],
  [OWN, { '/kubernetes.io/namespace': 'billing' }],
])('a trust in %s with %j keeps to one owner', (issuer, claims) => {
  expect(whyTooWide(issuer, claims)).toBeUndefined();
});

test('no set of patterns that is accepted for GitHub lets in a stranger who copies all that they can choose', () => {
  const jobOf = (owner, id) => ({
    sub: `repo:${owner}/shop:ref:refs/heads/main`,
    repository: `${owner}/shop`,
    repository_owner: owner,
    repository_id: id,
    workflow_ref: `${owner}/shop/.github/workflows/deploy.yml@refs/heads/main`,
    ref: 'refs/heads/main',
  });
  const ours = jobOf('acme', '74');
  const strangers = [jobOf('acme-evil', '745'), jobOf('evil-acme', '174'), jobOf('ace', '704')];
  const starred = fc
    .tuple(fc.constantFrom(...Object.keys(ours)), fc.nat(30), fc.nat(30))
    .map(([name, at, length]) => [name, `${ours[name].slice(0, at)}*${ours[name].slice(at + length)}`]);
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(starred, { minLength: 1, maxLength: 3 }), (pairs) => {
      const claims = Object.fromEntries(pairs);
      if (whyTooWide(GITHUB, claims)) return;
      accepted++;
      expect(strangers.filter((job) => failedClaim(claims, job) === undefined)).toEqual([]);
    }),
  );
  expect(accepted).toBeGreaterThan(20);
});

test('a claim is text, a number, a flag or a list, may be nested, and matches nothing when it is missing', () => {
  const payload = { id: 74, ok: true, groups: ['a', 'b'], none: null, 'k8s.io': { 'a/b': 'c' }, 'x.y/z': 'flat' };
  expect(
    failedClaim({ id: '74', ok: 'true', groups: ['x', 'b'], '/k8s.io/a~1b': 'c', 'x.y/z': 'fl*' }, payload),
  ).toBeUndefined();
  for (const name of ['none', 'missing', 'k8s.io', 'constructor', '/id/length', '/constructor/name'])
    expect(failedClaim({ id: '74', [name]: '*' }, payload)).toBe(name);
});

test('a job is named by its repository and branch, or its service account', () => {
  const payloads = [
    { repository: 'acme/shop', ref: 'refs/heads/main' },
    { project_path: 'acme/shop', ref: 'v1' },
    { sub: 'system:serviceaccount:billing:web' },
  ];
  expect(payloads.map(describeJob)).toEqual(['acme/shop, main', 'acme/shop, v1', 'billing/web']);
});
