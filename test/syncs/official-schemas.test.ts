// Each exchange of a real push with a stand-in is held against the platform's own description of its API.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { describe, expect, test } from 'vitest';
import { change } from '@/test/support/changes';
import { temporaryFolder } from '@/test/support/clean-up';
import { newPlatform } from '@/test/support/platforms';
import { run } from '@/test/support/process';
import { storeWith } from '@/test/support/store';
import { syncTo } from '@/test/support/syncs';
import { available } from '@/test/support/tools';

const FOLDER = process.env.TEST_PLATFORM_SCHEMAS;
const fileOf = (name) => createRequire(path.join(FOLDER, 'index.js')).resolve(name);
const load = (name) => import(pathToFileURL(fileOf(name)).href);

/** Adds, changes, takes over and deletes. */
async function exchangesOf(platform, more) {
  const store = await storeWith({ A: 'one', B: 'two', SHARED: 'three' });
  const sync = await syncTo(store, platform, more);
  const first = await sync.push({ overwrite: ['SHARED'] });
  await change(store, 'app', { set: { A: 'other' }, delete: ['B'] });
  expect([first.ok, await sync.push()]).toMatchObject([true, { ok: true, changed: ['A'], deleted: ['B'] }]);
  return platform.exchanges.splice(0);
}

/** A `fetch` for the platform's own library, which must ask just what Keyward has asked. It gets the same answer. */
const replaying =
  ({ method, path: pathname, query, body, headers, reply }) =>
  async (...given) => {
    const request = new Request(...given);
    const [url, text] = [new URL(request.url), await request.text()];
    expect([request.method, url.pathname, Object.fromEntries(url.searchParams)]).toEqual([method, pathname, query]);
    expect([text ? JSON.parse(text) : undefined, request.headers.get('authorization')]).toEqual([
      body,
      headers.authorization,
    ]);
    return Response.json(reply[1], { status: reply[0] });
  };

describe.runIf(available('TEST_PLATFORM_SCHEMAS', FOLDER))('requests and the stand-in’s answers fit', () => {
  test('GitHub’s OpenAPI description', async () => {
    const { paths, components } = JSON.parse(fs.readFileSync(fileOf('@octokit/openapi/generated/api.github.com.json')));
    const ajv = addFormats(new Ajv({ strict: false, validateSchema: false }));
    const errorsIn = (described, value) => {
      const schema = described?.content?.['application/json'].schema;
      if (!schema) return value === undefined ? null : 'It has a body';
      return ajv.validate({ ...schema, components }, value) ? null : ajv.errorsText();
    };
    const platform = await newPlatform();
    const used = new Set();
    for (const more of [{}, { environment: 'production' }])
      for (const exchange of await exchangesOf(platform, { target: { repository: 'acme/shop', ...more } })) {
        const fits = (template) => new RegExp(`^${template.replace(/\{.*?\}/g, '[^/]+')}$`).test(exchange.path);
        const operation = paths[Object.keys(paths).find(fits)][exchange.method.toLowerCase()];
        const parameters = operation.parameters.map(({ $ref }) => components.parameters[$ref.split('/').at(-1)].name);
        const [status, body] = exchange.reply;
        expect(parameters).toEqual(expect.arrayContaining(Object.keys(exchange.query)));
        expect(Object.keys(operation.responses)).toContain(String(status));
        expect([errorsIn(operation.requestBody, exchange.body), errorsIn(operation.responses[status], body)]).toEqual([
          null,
          null,
        ]);
        if (exchange.body) expect(errorsIn(operation.requestBody, { ...exchange.body, key_id: 1 })).toContain('key_id');
        used.add(operation.operationId);
      }
    expect(used.size).toBe(8);
  });

  test('Vercel’s SDK and its zod schemas', async () => {
    const { Vercel, HTTPClient } = await load('@vercel/sdk');
    const platform = await newPlatform('vercel');
    platform.add({ key: 'SHARED', value: 'theirs', target: ['production', 'preview'] });
    platform.deploy({ readySubstate: 'PROMOTED' });
    const used = new Set();
    for (const exchange of await exchangesOf(platform, { target: { ...platform.body.target, team: 'team_1' } })) {
      const { method, path: route, query, body: requestBody, reply } = exchange;
      const sdk = new Vercel({
        bearerToken: platform.token,
        httpClient: new HTTPClient({ fetcher: replaying(exchange) }),
      });
      const name = {
        GET: 'filterProjectEnvs',
        POST: 'createProjectEnv',
        PATCH: 'editProjectEnv',
        DELETE: 'removeProjectEnv',
      }[method];
      const isList = route.endsWith('/deployments');
      const parsed = isList
        ? await sdk.deployments.getDeployments({ ...query, limit: Number(query.limit) })
        : await sdk.projects[name]({ idOrName: 'shop', id: route.split('/')[5], ...query, requestBody });
      // The SDK drops a field that it does not know, and fills in one that is missing.
      expect(parsed).toEqual(reply[1]);
      used.add(isList ? 'getDeployments' : name);
    }
    expect(used.size).toBe(5);
  });

  test('Cloudflare’s SDK and its types', async () => {
    const { Cloudflare } = await load('cloudflare');
    const platform = await newPlatform('cloudflare');
    platform.bindings.set('MODE', { name: 'MODE', type: 'plain_text', text: 'x' });
    const typed = [];
    for (const exchange of await exchangesOf(platform)) {
      const { scripts } = new Cloudflare({
        apiToken: platform.token,
        baseURL: platform.url,
        fetch: replaying(exchange),
        maxRetries: 0,
      }).workers;
      const parameters = { account_id: 'acme', ...exchange.body };
      if (exchange.body)
        typed.push(
          [parameters, 'SecretBulkUpdateParams'],
          [await scripts.secrets.bulkUpdate('shop', parameters), 'SecretBulkUpdateResponse'],
        );
      else
        typed.push([
          await scripts.scriptAndVersionSettings.get('shop', parameters),
          'ScriptAndVersionSettingGetResponse',
        ]);
    }
    expect(new Set(typed.map(([, type]) => type)).size).toBe(3);
    const file = path.join(temporaryFolder(), 'exchanges.ts');
    const lines = [
      `import type * as Scripts from ${JSON.stringify(fileOf('cloudflare/resources/workers/scripts/index'))};`,
      ...typed.map(([value, type]) => `(${JSON.stringify(value)}) satisfies Scripts.${type};`),
      '// @ts-expect-error It shows that the types are checked.',
      `({ bindings: [{ name: 'A', type: 'secret' }] }) satisfies Scripts.ScriptAndVersionSettingGetResponse;`,
    ];
    fs.writeFileSync(file, lines.join('\n'));
    const flags = ['--ignoreConfig', '--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext'];
    expect(await run(process.execPath, ['node_modules/typescript/bin/tsc', ...flags, file])).toMatchObject({
      status: 0,
      output: '',
    });
  });
});
