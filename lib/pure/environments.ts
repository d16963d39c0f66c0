/** The usual names of environments, in the order in which a release passes through them. */
const STAGES = [
  ['local'],
  ['dev', 'develop', 'development'],
  ['ci', 'test', 'testing', 'qa', 'sandbox', 'preview'],
  ['uat', 'stg', 'stage', 'staging', 'preprod'],
  ['prd', 'prod', 'production', 'live'],
];
const PRODUCTION = STAGES.length - 1;

/** By its first word, so that `prod-eu` is production too. An unknown name comes just before production. */
function stageOf(environment: string | null): number {
  const stage = STAGES.findIndex((names) => names.includes(environment?.split(/[-_.]/)[0] ?? ''));
  return stage < 0 ? PRODUCTION - 0.5 : stage;
}

const USUAL_NAMES = new Map([
  ...['dev', 'develop'].map((name) => [name, 'development'] as const),
  ...['stg', 'stage'].map((name) => [name, 'staging'] as const),
  ...['prd', 'prod'].map((name) => [name, 'production'] as const),
]);

/** One spelling for the names that mean the same environment. */
export const usualName = (environment: string): string => USUAL_NAMES.get(environment) ?? environment;

export const isUsualStage = (environment: string): boolean => Number.isInteger(stageOf(environment));

export const isProduction = (environment: string | null): boolean => stageOf(environment) === PRODUCTION;

export function byStage(left: { environment: string | null }, right: { environment: string | null }): number {
  return stageOf(left.environment) - stageOf(right.environment);
}

/** The labels that a name such as `billing-prod` suggests. */
export function labelsInName(name: string): { project: string; environment: string } | undefined {
  const [, project, environment = ''] = /^(.+)[-_.]([a-z]+)$/.exec(name) ?? [];
  // `billing-pre-prod` and `billing-non-prod` are not production.
  const isPlain = project && !/(^|[-_.])(pre|non)$/.test(project);
  return isPlain && STAGES.flat().includes(environment) ? { project, environment } : undefined;
}
