import { startStandIn, tick, type Asked, type Reply, type StandIn } from './stand-in';

interface Variable {
  id: string;
  key: string;
  value: string;
  type: string;
  target: string[];
  gitBranch?: string;
  createdAt: number;
  updatedAt: number;
}

export interface Vercel extends StandIn {
  /** Those of the project shop. */
  variables: Variable[];
  values: (environment?: string) => Record<string, string>;
  add: (variable: Pick<Variable, 'key' | 'value'> & Partial<Variable>) => Variable;
  /** Returns the deployment, whose state a test may change. */
  deploy: (facts?: object) => object;
  hook: string;
}

const PAGE = 20;
const HOOK = '/v1/integrations/deploy/prj_shop/made-up-hook';

const failure = (status: number, code: string, more = {}): Reply => [
  status,
  { error: { code, message: code, ...more } },
];
const shown = (one: Variable): object => ({
  ...one,
  value: one.type === 'sensitive' ? '' : 'ciphertext',
});
const isValid = ({ key, type, target }: Variable): boolean =>
  type !== 'sensitive' || !(target.includes('development') || key.startsWith('NEXT_PUBLIC_'));

export async function startVercel(): Promise<Vercel> {
  const variables: Variable[] = [];
  const deployments: object[] = [];
  const add: Vercel['add'] = (given) => {
    const at = tick();
    const made = { id: `env${at}`, type: 'encrypted', target: ['production'], createdAt: at, updatedAt: at, ...given };
    variables.unshift(made);
    return made;
  };
  const deploy: Vercel['deploy'] = (facts) => {
    const at = tick();
    const made = {
      ...{
        uid: `dpl_${at}`,
        name: 'shop',
        projectId: 'prj_shop',
        url: 'shop.example',
        inspectorUrl: null,
        type: 'LAMBDAS',
      },
      ...{ created: at, createdAt: at, creator: { uid: 'user' }, target: 'production', readyState: 'READY', ...facts },
    };
    deployments.unshift(made);
    return made;
  };

  function list({ until = 'Infinity' }: Asked['query']): Reply {
    const rest = variables.filter(({ createdAt }) => createdAt < Number(until));
    const envs = rest.slice(0, PAGE);
    const next = rest.length > PAGE ? envs.at(-1)?.createdAt : null;
    return [
      200,
      {
        envs: envs.map((one) => ({ ...shown(one), securityIssues: [] })),
        pagination: { count: envs.length, next, prev: null },
      },
    ];
  }

  function answer({ method, path, query, body }: Asked<Variable>, isAllowed: boolean): Reply {
    if (path === HOOK) {
      deploy();
      return [201, { job: { id: 'job', state: 'PENDING' } }];
    }
    if (!isAllowed) return failure(403, 'forbidden', { invalidToken: true });
    if (path === '/v7/deployments' && query.projectId === 'shop')
      return [200, { deployments, pagination: { count: deployments.length, next: null, prev: null } }];
    if (path === '/v10/projects/shop/env') {
      if (method === 'GET') return list(query);
      const clashes = ({ key, target, gitBranch }: Variable): boolean =>
        key === body.key && !gitBranch && target.some((one) => body.target.includes(one));
      if (variables.some(clashes)) return failure(400, 'ENV_CONFLICT');
      return isValid(body) ? [201, { created: shown(add(body)), failed: [] }] : failure(400, 'BAD_REQUEST');
    }
    const one = variables.find(({ id }) => path === `/v9/projects/shop/env/${id}`);
    if (!one) return failure(404, 'not_found');
    if (method === 'DELETE') variables.splice(variables.indexOf(one), 1);
    else if (isValid({ ...one, ...body })) Object.assign(one, body, { updatedAt: tick() });
    else return failure(400, 'BAD_REQUEST');
    return [200, shown(one)];
  }

  const values: Vercel['values'] = (environment = 'production') =>
    Object.fromEntries(
      variables
        .filter(({ target, gitBranch }) => target.includes(environment) && !gitBranch)
        .map(({ key, value }) => [key, value]),
    );
  const standIn = await startStandIn('vcp_made-up', answer);
  return Object.assign(standIn, { variables, values, add, deploy, hook: standIn.url + HOOK });
}
