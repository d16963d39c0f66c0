import { z } from 'zod';
import { KeywardError } from '@/lib/base/errors';
import { fromBase64 } from '@/lib/pure/crypto/aes-gcm';

/** Plain text, `file://name`, `enc://…`, or an envelope under the master key. */
const secret = z.union([z.string(), z.looseObject({ keyVersion: z.literal(0) })], 'must be text or an envelope');
const whole = (most: number): z.ZodInt => {
  const message = `must be a whole number from 1 to ${most}`;
  return z.int(message).min(1, message).max(most, message);
};
const HOURS_RULE = 'must be a number above 0, up to 8760';
const flag = z.boolean('must be true or false, without quotes');
const text = z.string('must be text').min(1, 'must not be empty');
const webUrl = z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// address' });

const isOrigin = (url: string): boolean => /^https?:\/\/[^/?#@]+\/?$/.test(url);

/** Every field by its dotted name. */
export const FIELDS = {
  port: z.union([z.literal(0), whole(65535)], 'must be a whole number from 0 to 65535'),
  host: text,
  publicUrl: webUrl.refine(isOrigin, 'must have no path, as in https://keyward.example.com'),
  trustProxy: z.union([z.boolean(), whole(10)], 'must be true, false or the number of proxies'),
  'tls.certFile': text,
  'tls.keyFile': text,
  'database.url': secret,
  'database.timeoutSeconds': whole(3600),
  'redis.url': secret,
  encryptionKeys: secret,
  'rateLimit.perMinute': whole(100_000_000),
  'rotation.everyDays': whole(36_500),
  'audit.retentionDays': whole(36_500),
  'backup.off': flag,
  'backup.folder': text,
  'backup.everyHours': z.number(HOURS_RULE).positive(HOURS_RULE).max(8760, HOURS_RULE),
  'backup.keep': whole(10_000),
  'backup.s3.bucket': text.regex(
    /^(s3:\/\/)?\w[\w.-]+(\/\w[\w.-]*)*\/?$/,
    'must be a bucket’s name, with or without a folder, as in acme-backups/keyward',
  ),
  'backup.s3.region': text.regex(/^[\w-]+$/, 'must be a name such as eu-west-1'),
  'backup.s3.endpoint': webUrl.refine(isOrigin, 'must have no path. The bucket goes in backup.s3.bucket'),
  'backup.s3.accessKeyId': text.regex(/^[!-~]+$/, 'must have only letters, digits and signs'),
  'backup.s3.secretAccessKey': secret,
  'oidc.issuer': webUrl,
  'oidc.clientId': text,
  'oidc.clientSecret': secret,
  'oidc.trustEmail': flag,
  requireSecondFactor: flag,
  allowEnvSecrets: flag,
};

export type FieldName = keyof typeof FIELDS;
export const SECRET_FIELDS = [
  'database.url',
  'redis.url',
  'encryptionKeys',
  'oidc.clientSecret',
  'backup.s3.secretAccessKey',
] as const;
export type SecretField = (typeof SECRET_FIELDS)[number];
export type Fields = { [Name in FieldName]?: z.output<(typeof FIELDS)[Name]> };

export function isSecretField(name: string): name is SecretField {
  return (SECRET_FIELDS as readonly string[]).includes(name);
}

export interface BucketSettings {
  endpoint: string;
  region: string;
  /** With its folder, if it has one, and no slash at the end. */
  bucket: string;
  accessKeyId: string;
  secretAccessKey: string;
}

export interface Config {
  port: number;
  host: string;
  publicUrl: string | undefined;
  /** How many proxies stand in front. */
  trustedProxies: number;
  /** A relative path starts at the config file's folder. */
  tls: { certFile: string; keyFile: string } | undefined;
  databaseUrl: string | undefined;
  databaseTimeoutSeconds: number | undefined;
  redisUrl: string | undefined;
  encryptionKeys: { version: number; bytes: Buffer }[];
  ratePerMinute: number;
  rotateEveryDays: number | undefined;
  auditRetentionDays: number | undefined;
  /** A relative folder lies in the data directory. */
  backup: { off: boolean; folder: string; everyHours: number; keep: number; s3: BucketSettings | undefined };
  /** The `backup` fields that are set, which each backup carries for its restore. One may be a credential. */
  backupFields: Fields;
  requireSecondFactor: boolean;
  oidc: { issuer: string; clientId: string; clientSecret: string | undefined; trustEmail: boolean } | undefined;
}

function parseEncryptionKeys(list: string): Config['encryptionKeys'] {
  const keys = list.split(',').map((entry, index) => {
    const [, version, base64] = /^v([1-9]\d{0,8}):(.*)$/.exec(entry.trim()) ?? [];
    const bytes = fromBase64(base64);
    if (bytes?.length !== 32)
      throw new KeywardError(
        'invalid_input',
        `has an entry, number ${index + 1}, that is not v<number>:<32 bytes in base64>`,
      );
    return { version: Number(version), bytes };
  });
  if (new Set(keys.map((key) => key.version)).size < keys.length)
    throw new KeywardError('invalid_input', 'names a version twice');
  return keys;
}

/** Throws the end of a sentence that starts with the field's name. */
export function checkSecretField(field: SecretField, plaintext: string): void {
  if (field === 'encryptionKeys') parseEncryptionKeys(plaintext);
  if (field === 'database.url' && !/^(postgres(ql)?|mysql):\/\//.test(plaintext)) {
    throw new KeywardError(
      'invalid_input',
      'must start with postgresql://, postgres:// or mysql://. Leave it out for SQLite',
    );
  }
  if (field === 'redis.url' && !/^rediss?:\/\//.test(plaintext))
    throw new KeywardError('invalid_input', 'must start with redis:// or rediss://');
}

export const bareBucket = (name: string): string => name.replace(/^s3:\/\/|\/$/g, '');

function toBucket(fields: Fields, secretAccessKey: string | undefined): BucketSettings | undefined {
  const { 'backup.s3.bucket': bucket, 'backup.s3.accessKeyId': accessKeyId } = fields;
  const { 'backup.s3.region': region = 'us-east-1', 'backup.s3.endpoint': endpoint } = fields;
  if (!bucket || !accessKeyId || !secretAccessKey) return undefined;
  const { origin } = new URL(endpoint ?? `https://s3.${region}.amazonaws.com`);
  return { endpoint: origin, region, bucket: bareBucket(bucket), accessKeyId, secretAccessKey };
}

export function toConfig(fields: Fields = {}, secrets: Partial<Record<SecretField, string>> = {}): Config {
  const { 'oidc.issuer': issuer, 'oidc.clientId': clientId, 'oidc.trustEmail': trustEmail = false } = fields;
  const { 'tls.certFile': certFile, 'tls.keyFile': keyFile } = fields;
  return {
    port: fields.port ?? 8750,
    host: fields.host ?? '127.0.0.1',
    publicUrl: fields.publicUrl && new URL(fields.publicUrl).origin,
    trustedProxies: Number(fields.trustProxy ?? 0),
    tls: certFile && keyFile ? { certFile, keyFile } : undefined,
    databaseUrl: secrets['database.url'],
    databaseTimeoutSeconds: fields['database.timeoutSeconds'],
    redisUrl: secrets['redis.url'],
    encryptionKeys: secrets.encryptionKeys ? parseEncryptionKeys(secrets.encryptionKeys) : [],
    ratePerMinute: fields['rateLimit.perMinute'] ?? 600,
    rotateEveryDays: fields['rotation.everyDays'],
    auditRetentionDays: fields['audit.retentionDays'],
    backup: {
      off: fields['backup.off'] ?? false,
      folder: fields['backup.folder'] ?? 'backups',
      everyHours: fields['backup.everyHours'] ?? 24,
      keep: fields['backup.keep'] ?? 14,
      s3: toBucket(fields, secrets['backup.s3.secretAccessKey']),
    },
    backupFields: Object.fromEntries(
      Object.entries({ ...fields, ...secrets }).filter(([name, value]) => name.startsWith('backup.') && value),
    ),
    requireSecondFactor: fields.requireSecondFactor ?? false,
    oidc: issuer && clientId ? { issuer, clientId, clientSecret: secrets['oidc.clientSecret'], trustEmail } : undefined,
  };
}
