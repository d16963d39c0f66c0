import { expect, test } from 'vitest';
import { byStage, isProduction, labelsInName } from './environments';

test.each([
  ['billing-prod', { project: 'billing', environment: 'prod' }],
  ['my-shop_staging', { project: 'my-shop', environment: 'staging' }],
  ['api.development', { project: 'api', environment: 'development' }],
  ...['prod', 'llm-gateway', 'billing-products', 'billing-pre-prod', 'prod-billing'].map((name) => [name, undefined]),
])('the name %s suggests %j', (name, labels) => {
  expect(labelsInName(name)).toEqual(labels);
});

test('environments run from development to production', () => {
  const order = ['dev', 'qa', 'staging', 'demo', 'prod-eu'];
  const environments = order.toReversed().map((environment) => ({ environment }));
  expect(environments.sort(byStage).map(({ environment }) => environment)).toEqual(order);
  expect(['prod', 'production', 'prod-eu', 'preprod', 'product', null].filter(isProduction)).toEqual([
    'prod',
    'production',
    'prod-eu',
  ]);
});
