// A folder in a bucket of S3, or of a service that speaks its API.
import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { AwsV4Signer } from 'aws4fetch';
import { XMLParser } from 'fast-xml-parser';
import { codeOf, isKeywardError, KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import { MINUTE, SECOND } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { BucketSettings } from '@/lib/store/config/config';
import { openRequest, readAnswer } from './call-out';

interface Upload {
  content: () => Readable;
  bytes: number;
  sha256: string;
}

export interface Bucket {
  put(name: string, upload: Upload): Promise<void>;
  get<T>(name: string, read: (content: IncomingMessage) => Promise<T>): Promise<T>;
  /** The names that start so. */
  list(start: string): Promise<string[]>;
  remove(name: string): Promise<void>;
}

interface Call<T> {
  method: 'GET' | 'PUT' | 'DELETE';
  name?: string;
  query?: Record<string, string>;
  upload?: Upload;
  read?: (content: IncomingMessage) => Promise<T>;
}

interface Answer {
  Error?: { Code?: string };
  ListBucketResult?: { Contents?: { Key: string }[]; IsTruncated?: string; NextContinuationToken?: string };
}

/** What S3 takes in one request. */
const MOST_BYTES = 5 * 2 ** 30;
const MOST_PAGES = 200;
const WAITS = { connect: 20 * SECOND, silence: MINUTE };

const ADVICE: [code: RegExp, advice: string][] = [
  [/^NoSuchBucket/, 'Create it, or check backup.s3.bucket.'],
  [/^(InvalidAccessKeyId|SignatureDoesNotMatch)/, 'Check backup.s3.accessKeyId and backup.s3.secretAccessKey.'],
  [/^(PermanentRedirect|AuthorizationHeaderMalformed)/, 'Check backup.s3.region.'],
  [/^AccessDenied/, 'The key needs s3:PutObject, s3:GetObject, s3:DeleteObject and s3:ListBucket.'],
];

const xml = new XMLParser({ parseTagValue: false, isArray: (name) => name === 'Contents' });

export function openBucket({ endpoint, bucket, ...signer }: BucketSettings, stopping?: AbortSignal): Bucket {
  const [root = '', ...folders] = bucket.split('/');
  const prefix = folders.map((folder) => `${folder}/`).join('');
  const { host } = new URL(endpoint);
  const readXml = async (answer: IncomingMessage): Promise<Answer> =>
    xml.parse(await readAnswer(new URL(endpoint), answer, { kibibytes: 1024 })) as Answer;

  /** The service's own message is left out, since it can repeat the key's id. */
  async function refusal(answer: IncomingMessage, doing: string): Promise<KeywardError> {
    const code = (await readXml(answer).catch((): Answer => ({}))).Error?.Code;
    const said = typeof code === 'string' ? forRecord(code, 60) : 'and not as S3 does';
    const advice = ADVICE.find(([pattern]) => pattern.test(said))?.[1] ?? '';
    const message = `Cannot ${doing} the bucket ${bucket}: ${host} answered ${answer.statusCode}, ${said}. ${advice}`;
    return new KeywardError('unavailable', message.trim());
  }

  async function call<T>(doing: string, { method, name, query = {}, upload, read }: Call<T>): Promise<T | undefined> {
    const url = new URL(`${endpoint}/${root}${name ? `/${prefix}${encodeURIComponent(name)}` : ''}`);
    url.search = String(new URLSearchParams(query));
    const own = { 'X-Amz-Content-Sha256': upload?.sha256 ?? sha256Hex('') };
    const signed = await new AwsV4Signer({ ...signer, service: 's3', method, url: url.href, headers: own }).sign();
    const headers = [...signed.headers].flat().concat(upload ? ['content-length', String(upload.bytes)] : []);
    stopping?.throwIfAborted();
    const request = openRequest(url, { method, path: url.pathname + url.search, headers }, WAITS);
    const cut = (): void => void request.destroy(new Error('stopped'));
    const content = upload?.content().on('error', (error) => request.destroy(error));
    stopping?.addEventListener('abort', cut);
    try {
      if (content) content.pipe(request);
      else request.end();
      const [answer] = (await once(request, 'response')) as [IncomingMessage];
      if ((answer.statusCode ?? 500) >= 300) throw await refusal(answer, doing);
      return await read?.(answer);
    } catch (error) {
      if (isKeywardError(error)) throw error;
      throw new KeywardError('unavailable', `Cannot ${doing} the bucket ${bucket} at ${host} (${codeOf(error)}).`);
    } finally {
      stopping?.removeEventListener('abort', cut);
      content?.destroy();
      request.destroy();
    }
  }

  return {
    async put(name, upload) {
      if (upload.bytes > MOST_BYTES)
        throw new KeywardError(
          'too_large',
          `${name} is over 5 GiB, which is the most that Keyward copies to a bucket.`,
        );
      await call(`write ${name} to`, { method: 'PUT', name, upload });
    },
    get: async <T>(name: string, read: (content: IncomingMessage) => Promise<T>) =>
      (await call(`read ${name} from`, { method: 'GET', name, read })) as T,
    async list(start) {
      const names: string[] = [];
      const query: Record<string, string> = { 'list-type': '2', prefix: prefix + start };
      for (let pages = 0; pages < MOST_PAGES; pages++) {
        const page = (await call('list', { method: 'GET', query, read: readXml }))?.ListBucketResult;
        if (!page) break;
        names.push(...(page.Contents ?? []).map(({ Key }) => Key.slice(prefix.length)));
        if (page.IsTruncated !== 'true') return names;
        query['continuation-token'] = page.NextContinuationToken ?? '';
      }
      throw new KeywardError('unavailable', `${host} gave no whole list of the bucket ${bucket}.`);
    },
    remove: (name) => call(`remove ${name} from`, { method: 'DELETE', name }),
  };
}
