// https://docs.aws.amazon.com/secretsmanager/latest/apireference
import { randomUUID } from 'node:crypto';
import { AwsV4Signer } from 'aws4fetch';
import { parseTree, type ParseError } from 'jsonc-parser';
import { z } from 'zod';
import { SECOND } from '@/lib/base/time';
import { badToken, jsonIn, read, Refusal, refusalOf, slowDown } from './answers';
import { targetField, type Answer, type Platform } from './platform';

const target = z.strictObject({
  region: targetField('Region', 'eu-west-1', /^[a-z]+(-[a-z]+)+-\d+$/),
  secret: targetField('Secret', 'shop/production', /^[\w/+=.@:-]+$/),
});

const version = z.object({ VersionId: z.string(), SecretString: z.string().nullish() });
const failure = z.object({ __type: z.string() });

const member = (name: string, json: string): string => `${JSON.stringify(name)}:${json}`;
/** With its comma. The braces take one byte more than the last comma would. */
const bytesOf = (name: string, json: string): number => Buffer.byteLength(member(name, json)) + 1;

/** Each value as it is written, so that those of others stay the same to the last digit. */
function membersOf(text: string): Map<string, string> {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  if (tree?.type !== 'object' || errors.length > 0)
    throw new Refusal('The secret at AWS holds something other than a JSON object. Choose another as the target.');
  return new Map(
    tree.children?.map(({ children: [name, { offset = 0, length = 0 } = {}] = [] }) => [
      String(name?.value),
      text.slice(offset, offset + length),
    ]),
  );
}

function explain(answer: Answer, secret: string): Refusal {
  const type = failure.safeParse(jsonIn(answer)).data?.__type ?? answer.text;
  if (/Throttling|TooManyRequests/.test(type)) return slowDown(aws, 5 * SECOND);
  if (/UnrecognizedClient|InvalidClientTokenId|ExpiredToken|Signature/.test(type)) return badToken(aws);
  if (type.includes('AccessDenied')) return refusalOf(aws, { ...answer, status: 403 }, secret);
  if (/(En|De)cryptionFailure/.test(type))
    return new Refusal(
      'AWS cannot use the secret’s KMS key. The token needs kms:Decrypt and kms:GenerateDataKey on it.',
    );
  if (type.includes('LimitExceeded'))
    return new Refusal('The secret has too many versions, which AWS removes after a day.');
  if (type.includes('InvalidRequest'))
    return new Refusal(
      `${secret} is scheduled for deletion, or another service manages it. Restore it, or choose another.`,
    );
  return refusalOf(aws, answer, secret);
}

export const aws: Platform<z.output<typeof target>> = {
  name: 'AWS',
  holds: 'One JSON secret in Secrets Manager',
  target,
  rights: 'secretsmanager:GetSecretValue and PutSecretValue on that secret, and CreateSecret if it does not exist',
  tokenShape: [/^\w+:[^:]+$/, 'For AWS, the token is an access key as KEY_ID:SECRET.'],
  effect: 'Programs get a value when they next read the secret. One that reads it only at its start needs a restart.',
  rules: {
    refuses: () => false,
    valueBytes: 65_535,
    totalBytes: 65_535,
    sizeOf: (name, plaintext) => bytesOf(name, JSON.stringify(plaintext)),
    count: Infinity,
    together: Infinity,
  },
  baseUrl: ({ region }) => `https://secretsmanager.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`,
  describe: ({ region, secret }) => `${secret} (${region})`,

  connect({ region, secret }, { baseUrl, token, send }) {
    const [accessKeyId = '', secretAccessKey = ''] = token.split(':');

    /** Undefined if there is no such secret, or it has no value yet. */
    async function call(action: string, fields: object): Promise<z.output<typeof version> | undefined> {
      const headers = { 'Content-Type': 'application/x-amz-json-1.1', 'X-Amz-Target': `secretsmanager.${action}` };
      const request = { method: 'POST', headers, body: JSON.stringify(fields) } as const;
      const signer = { accessKeyId, secretAccessKey, region, service: 'secretsmanager', url: `${baseUrl}/` };
      const signed = await new AwsV4Signer({ ...request, ...signer }).sign();
      const answer = await send({ ...request, path: '/', headers: Object.fromEntries(signed.headers) });
      if (answer.status === 200) return read(aws, version, answer);
      const isMissing = failure.safeParse(jsonIn(answer)).data?.__type.endsWith('ResourceNotFoundException');
      if (isMissing && action !== 'CreateSecret') return undefined;
      throw explain(answer, secret);
    }

    async function members(): Promise<Map<string, string>> {
      const found = await call('GetSecretValue', { SecretId: secret });
      return found ? membersOf(found.SecretString ?? '') : new Map();
    }

    return {
      list: async () =>
        new Map([...(await members())].map(([name, json]) => [name, { stamp: json, bytes: bytesOf(name, json) }])),
      async apply(changes) {
        // It is read again, so that what others have changed since the list is kept.
        const all = await members();
        for (const [name, plaintext] of changes)
          if (plaintext === null) all.delete(name);
          else all.set(name, JSON.stringify(plaintext));
        const SecretString = `{${[...all].map(([name, json]) => member(name, json)).join()}}`;
        const fields = { SecretString, ClientRequestToken: randomUUID() };
        if (await call('PutSecretValue', { SecretId: secret, ...fields })) return;
        if (secret.startsWith('arn:')) throw new Refusal(`AWS does not find ${secret}. Check the target.`);
        await call('CreateSecret', { Name: secret, ...fields });
      },
    };
  },
};
