// moto, behind a gate that adds what IAM has and moto lacks: it refuses a key that is inactive, and learns of a change late.
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { AwsClient } from 'aws4fetch';
import { freePort, serve, untilOpen } from './network';
import { Process } from './process';
import { available } from './tools';

export const hasMoto = () => available('TEST_MOTO', process.env.TEST_MOTO);

const UNKNOWN_KEY = '<ErrorResponse><Error><Code>InvalidClientTokenId</Code></Error></ErrorResponse>';

const tags = (xml, name) => [...xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, 'g'))].map(([, inner]) => inner);

/** After so many calls it checks every signature and policy. */
async function startMoto(unchecked) {
  const port = await freePort();
  const env = { PATH: process.env.PATH, INITIAL_NO_AUTH_ACTION_COUNT: String(unchecked) };
  await untilOpen(port, new Process(process.env.TEST_MOTO, ['-H', '127.0.0.1', '-p', port], { env }));
  return `http://127.0.0.1:${port}`;
}

/**
 * A bucket, and `backup.s3` for it, with a key that has only the rights that the manual names. With a folder, moto checks
 * neither, since it refuses the signature of any list whose prefix has a slash, also from AWS's own boto3.
 */
export async function startS3(folder = '') {
  const endpoint = await startMoto(folder ? 1e6 : 4);
  const send = async (key, service, url, options) =>
    (await new AwsClient({ ...key, service, region: 'us-east-1', retries: 0 }).fetch(endpoint + url, options)).text();
  const nobody = { accessKeyId: 'none', secretAccessKey: 'none' };
  const iam = (Action, fields) =>
    send(nobody, 'iam', '', {
      body: new URLSearchParams({ Action, Version: '2010-05-08', UserName: 'keyward', ...fields }).toString(),
      headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    });
  const Action = ['s3:PutObject', 's3:GetObject', 's3:DeleteObject', 's3:ListBucket'];
  const policy = { Version: '2012-10-17', Statement: [{ Effect: 'Allow', Action, Resource: '*' }] };
  await send(nobody, 's3', '/acme', { method: 'PUT' });
  await iam('CreateUser');
  await iam('PutUserPolicy', { PolicyName: 'backups', PolicyDocument: JSON.stringify(policy) });
  const xml = await iam('CreateAccessKey');
  const key = { accessKeyId: tags(xml, 'AccessKeyId')[0], secretAccessKey: tags(xml, 'SecretAccessKey')[0] };
  return {
    settings: { endpoint, bucket: `acme/${folder}`, ...key },
    put: (name) => send(key, 's3', `/acme/${folder}${name}`, { method: 'PUT', body: 'x' }),
    names: async () => tags(await send(key, 's3', '/acme?list-type=2'), 'Key').map((name) => name.slice(folder.length)),
  };
}

/** The users `shop` and `admin`, each with one key. From then on moto checks every signature and the admin's policy. */
async function startWithUsers() {
  const moto = await startMoto(5);
  let admin = { accessKeyId: 'none', secretAccessKey: 'none' };
  async function iam(Action, fields) {
    const client = new AwsClient({ ...admin, service: 'iam', region: 'us-east-1', retries: 0 });
    // moto encodes the form again before it checks the signature.
    const body = String(new URLSearchParams({ Action, Version: '2010-05-08', ...fields })).replaceAll('*', '%2A');
    const response = await client.fetch(moto, {
      body,
      headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    });
    if (!response.ok) throw new Error(`${Action}: ${await response.text()}`);
    return response.text();
  }
  async function newKey(UserName) {
    const xml = await iam('CreateAccessKey', { UserName });
    return { accessKeyId: tags(xml, 'AccessKeyId')[0], secretAccessKey: tags(xml, 'SecretAccessKey')[0] };
  }
  const allow = (Action) =>
    iam('PutUserPolicy', {
      UserName: 'admin',
      PolicyName: 'keys',
      PolicyDocument: JSON.stringify({
        Version: '2012-10-17',
        Statement: [{ Effect: 'Allow', Action, Resource: '*' }],
      }),
    });
  for (const UserName of ['shop', 'admin']) await iam('CreateUser', { UserName });
  await allow('iam:*');
  const first = await newKey('shop');
  admin = await newKey('admin');

  return { moto, iam, newKey, allow, first, admin };
}

/** For a sync to the secret shop/prod. Beside IAM's, its key has only the rights that the manual names. */
export async function startSecretsManager() {
  const { moto, allow, admin } = await startWithUsers();
  await allow(['iam:*', ...['GetSecretValue', 'PutSecretValue', 'CreateSecret'].map((one) => `secretsmanager:${one}`)]);
  const client = new AwsClient({ ...admin, service: 'secretsmanager', region: 'eu-west-1', retries: 0 });
  async function call(action, fields) {
    const headers = { 'Content-Type': 'application/x-amz-json-1.1', 'X-Amz-Target': `secretsmanager.${action}` };
    return (await client.fetch(moto, { headers, body: JSON.stringify(fields) })).json();
  }
  const [token, target] = [
    `${admin.accessKeyId}:${admin.secretAccessKey}`,
    { region: 'eu-west-1', secret: 'shop/prod' },
  ];
  const stored = async () => (await call('GetSecretValue', { SecretId: target.secret })).SecretString;
  return { call, text: stored, allow, body: { name: 'to', kind: 'aws', token, target, baseUrl: moto } };
}

export async function startAws() {
  const { moto, iam, newKey, allow, first, admin } = await startWithUsers();

  /** As `{id: status}`. */
  async function keys() {
    const xml = await iam('ListAccessKeys', { UserName: 'shop' });
    return Object.fromEntries(tags(xml, 'AccessKeyId').map((id, at) => [id, tags(xml, 'Status')[at]]));
  }
  const gate = { lag: 0, used: {}, before: () => {} };
  const gatePort = await serve(async (request, response) => {
    const body = await text(request);
    const action = new URLSearchParams(body).get('Action');
    const [, id] = /Credential=(\w+)/.exec(request.headers.authorization);
    if (action === 'GetCallerIdentity') {
      const [isActive, isLate] = [(await keys())[id] === 'Active', gate.lag-- > 0];
      if (isActive === isLate) return response.writeHead(403).end(UNKNOWN_KEY);
      if (isLate) return response.end('<GetCallerIdentityResponse/>');
    }
    const used = action === 'GetAccessKeyLastUsed' && gate.used[new URLSearchParams(body).get('AccessKeyId')];
    const passed = http.request(moto, { method: 'POST', headers: request.headers }, async (answer) => {
      const xml = await text(answer);
      await gate.before(action);
      const date = used ? `<LastUsedDate>${used.toISOString()}</LastUsedDate>` : '';
      response
        .writeHead(answer.statusCode)
        .end(
          used ? xml.replace(/<LastUsedDate>.*<\/LastUsedDate>/, '').replace('<AccessKeyLastUsed>', `$&${date}`) : xml,
        );
    });
    passed.end(body);
  });
  async function works({ AWS_ID: accessKeyId, AWS_SECRET: secretAccessKey }) {
    const client = new AwsClient({ accessKeyId, secretAccessKey, service: 'sts', region: 'us-east-1', retries: 0 });
    const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
    const { ok } = await client.fetch(moto, { body: 'Action=GetCallerIdentity&Version=2011-06-15', headers });
    return ok && (await keys())[accessKeyId] === 'Active';
  }
  const urlWith = ({ accessKeyId, secretAccessKey }) =>
    `aws-iam://${accessKeyId}:${secretAccessKey}@127.0.0.1:${gatePort}`;
  return {
    ...{ iam, keys, newKey, allow, works, gate, urlWith },
    first: { AWS_ID: first.accessKeyId, AWS_SECRET: first.secretAccessKey },
    body: {
      name: 'db',
      adminUrl: urlWith(admin),
      users: ['shop'],
      usernameSecret: 'AWS_ID',
      passwordSecret: 'AWS_SECRET',
    },
  };
}
