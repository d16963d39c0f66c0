import { z } from 'zod';
import { counter, line, paging, plainName, search, timestamp } from './common';
import { IMPORT_TOO_LARGE, LIMITS } from './limits';

export const SECRET_NAME = /^[A-Za-z0-9_][A-Za-z0-9._-]{0,127}$/;
export const SECRET_NAME_RULE = 'A secret’s name is 1 to 128 of A-Z a-z 0-9 . _ - and does not start with . or -.';

export const clientName = plainName('A client’s');
export const labels = z.strictObject({
  project: plainName('A project’s').nullish(),
  environment: plainName('An environment’s').nullish(),
});
const secretName = z.string(SECRET_NAME_RULE).regex(SECRET_NAME, SECRET_NAME_RULE);

const secretValue = z
  .string('The value must be text.')
  .refine((value) => Buffer.byteLength(value) <= LIMITS.valueBytes, {
    error: 'A value is limited to 256 KiB.',
    params: { tooLarge: true },
  })
  .refine((value) => value.isWellFormed(), 'The value holds half of a surrogate pair, which UTF-8 cannot store.');

export const newClient = z.strictObject({ name: clientName, ...labels.shape });
export const clientRef = z.object({ client: clientName });
export const relabelling = clientRef.extend(labels.shape);
export const secretRef = clientRef.extend({ name: secretName });
export const versionRef = secretRef.extend({ version: counter('The version') });
export const versionQuery = versionRef.pick({ version: true }).partial();
export const secretRead = secretRef.extend(versionQuery.shape);
export const secretNote = secretRef.extend({ note: line('A note', LIMITS.note) });
export const nameQuery = paging.extend({ search });
export const secretListQuery = nameQuery.extend({
  secret: secretName.optional(),
  before: counter('The version').optional(),
});

export const secretBody = z.strictObject({
  value: secretValue,
  expectedVersion: z
    .int32()
    .min(0)
    .optional()
    .describe('The version that this write replaces, or 0 if the secret must not exist yet.'),
});
export const secretWrite = secretRef.extend({ ...secretBody.shape, note: secretNote.shape.note.optional() });

export const importFormat = z.enum(['env', 'json', 'yaml', 'csv', 'properties']);
export const exportFormat = z.enum(['json', 'env', 'shell', 'yaml', 'k8s', 'docker', 'systemd']);
const importChoices = z.object({
  format: importFormat.optional(),
  set: z.string().max(300).optional().describe('Which one, if the file holds several sets of secrets.'),
  plain: z.boolean().optional(),
});
export const importQuery = importChoices.extend({
  plain: z.stringbool().optional().describe('Recognise no tool’s export, and only join nested names.'),
  dryRun: z.stringbool().default(false),
});
export const exportQuery = z.object({ format: exportFormat.default('json') });
export const secretExport = clientRef.extend(exportQuery.shape);
export const secretImport = clientRef.extend({
  ...importChoices.shape,
  dryRun: z.boolean(),
  bytes: z
    .instanceof(Uint8Array)
    .refine((bytes) => bytes.length <= LIMITS.importBytes, { error: IMPORT_TOO_LARGE, params: { tooLarge: true } }),
});

export const clientRecord = z.object({
  id: z.string(),
  name: z.string(),
  project: z.string().nullable(),
  environment: z.string().nullable(),
  createdAt: timestamp,
});
export const secretRecord = z.object({
  name: z.string(),
  version: z.int(),
  keyVersion: z.int(),
  updatedAt: timestamp,
  note: z.string(),
  readable: z.boolean().describe('False when the stored value does not decrypt.'),
});
export const writtenSecret = secretRecord.pick({ name: true, version: true });
export const plaintextSecret = secretRecord
  .pick({ name: true, version: true, keyVersion: true })
  .extend({ value: z.string() });
const importWarning = z.object({
  name: z.string().describe('Empty for a warning about the whole file.'),
  line: z.int(),
  message: z.string(),
});
export const importResult = z.object({
  added: z.array(z.string()),
  changed: z.array(z.string()),
  unchanged: z.array(z.string()),
  warnings: z.array(importWarning),
  source: z.string().optional().describe('For people: what wrote the file, if that was recognised.'),
  set: z.string().optional().describe('The set that was read, if it has a name.'),
});

export type ClientRef = z.output<typeof clientRef>;
export type SecretRef = z.output<typeof secretRef>;
export type VersionRef = z.output<typeof versionRef>;
export type NameQuery = z.output<typeof nameQuery>;
export type ImportFormat = z.output<typeof importFormat>;
export type ImportChoices = z.output<typeof importChoices>;
export type ImportWarning = z.output<typeof importWarning>;
export type ExportFormat = z.output<typeof exportFormat>;
export type ClientRecord = z.output<typeof clientRecord>;
export type SecretRecord = z.output<typeof secretRecord>;
export type WrittenSecret = z.output<typeof writtenSecret>;
export type PlaintextSecret = z.output<typeof plaintextSecret>;
export type ImportResult = z.output<typeof importResult>;
