// What a trust asks of a token's claims.
import { matchesPattern } from './pattern';
import type { BoundClaims } from './schemas/trusts';

type Payload = Record<string, unknown>;

/** A name that starts with `/` is a JSON pointer (RFC 6901), as in Vault. Any other is a name at the top. */
function claimAt(payload: Payload, name: string): unknown {
  const steps = name.startsWith('/')
    ? name
        .slice(1)
        .split('/')
        .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
    : [name];
  return steps.reduce<unknown>(
    (value, step) =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, step) ? (value as Payload)[step] : undefined,
    payload,
  );
}

/** A claim as text: none if it is missing, null or an object, and several if it is a list. */
export function textsOf(payload: Payload, name: string): string[] {
  return [claimAt(payload, name)]
    .flat()
    .filter((value) => ['string', 'number', 'boolean'].includes(typeof value))
    .map(String);
}

/** The first bound claim that the token does not satisfy. */
export function failedClaim(bound: BoundClaims, payload: Payload): string | undefined {
  return Object.entries(bound).find(
    ([name, patterns]) =>
      !textsOf(payload, name).some((text) => [patterns].flat().some((pattern) => matchesPattern(pattern, text))),
  )?.[0];
}

/** For the audit log: the repository with its branch, or else the subject, which in Kubernetes is the service account. */
export function describeJob(payload: Payload): string {
  const first = (...names: string[]): string | undefined => names.flatMap((name) => textsOf(payload, name))[0];
  const repository = first('repository', 'project_path');
  if (repository) return [repository, first('ref')?.replace(/^refs\/heads\//, '')].filter(Boolean).join(', ');
  return first('sub')?.replace(/^system:serviceaccount:(.*):/, '$1/') ?? 'no subject';
}

const EXACT = /^[^*]+$/;
const UNDER_AN_OWNER = /^[^*/]+\//;

/** Claims that say whose a job is, with the patterns that keep to one owner. */
const GITHUB: Record<string, RegExp> = {
  repository_id: EXACT,
  repository_owner_id: EXACT,
  repository_owner: EXACT,
  enterprise_id: EXACT,
  enterprise: EXACT,
  repository: UNDER_AN_OWNER,
  workflow_ref: UNDER_AN_OWNER,
  sub: /^(repo:[^*/]+\/|repository_(id|owner|owner_id):[^*:]+(:|$))/,
};
const GITLAB: Record<string, RegExp> = {
  project_id: EXACT,
  namespace_id: EXACT,
  job_project_id: EXACT,
  job_namespace_id: EXACT,
  project_path: UNDER_AN_OWNER,
  namespace_path: /^[^*/]+(\/|$)/,
  sub: /^(project_path:[^*/]+\/|project_id:[^*:]+(:|$))/,
};
const PUBLIC_ISSUERS = new Map([
  ['token.actions.githubusercontent.com', { owners: GITHUB, advice: 'Bind repository_id to your repository’s id' }],
  ['gitlab.com', { owners: GITLAB, advice: 'Bind project_id to your project’s id' }],
]);

/** Any repository can give itself these. It can also call another's workflow, and be set off by another's user. */
const ANYONES =
  /^(iss|aud|exp|nbf|iat|jti|(base_|head_)?ref(_type|_path|_protected)?|environment(_\w+)?|deployment_tier|event_name|pipeline_source|workflow|job_workflow_\w+|actor(_id)?|(repository|project)_visibility|runner_\w+|run_\w+|(workflow_)?sha|email_verified)$/;

/** An issuer of one's own may well be GitHub's or GitLab's software. */
function narrowsElsewhere(name: string, pattern: string): boolean {
  if (ANYONES.test(name)) return false;
  const isOurs = name !== 'sub' || /^(repo|project_)/.test(pattern);
  const rules = [GITHUB, GITLAB]
    .filter((owners) => isOurs && Object.hasOwn(owners, name))
    .map((owners) => owners[name]);
  return rules.length > 0 ? rules.some((rule) => rule?.test(pattern)) : /[\p{L}\p{N}]/u.test(pattern);
}

/** Why a stranger's token would satisfy these claims, if it would. The audience is no bar: a job chooses its own. */
export function whyTooWide(issuer: string, bound: BoundClaims): string | undefined {
  const known = PUBLIC_ISSUERS.get(URL.parse(issuer)?.hostname ?? '');
  const narrows = (name: string, pattern: string): boolean =>
    known
      ? Object.hasOwn(known.owners, name) && Boolean(known.owners[name]?.test(pattern))
      : narrowsElsewhere(name, pattern);
  const isNarrow = Object.entries(bound).some(([name, patterns]) =>
    [patterns].flat().every((pattern) => narrows(name.replace(/^\//, ''), pattern)),
  );
  if (isNarrow) return undefined;
  return `Anyone’s job at this issuer could satisfy these claims. ${known?.advice ?? 'Bind a claim that says whose job it is, such as sub'}, with no * in it.`;
}
