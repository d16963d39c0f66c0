import { z } from 'zod';
import { hasMarker, MARKER_RULE } from '@/lib/pure/redaction/marker';
import { overriding, proposing, withProposal } from './approval';
import { basedOn } from './based-on';
import { counter, everyDays, line, paging, plainName, search, time, timestamp } from './common';
import { EXPORT_FORMATS, IMPORT_FORMATS, IMPORT_TOO_LARGE, LIMITS, SECRET_NAME, SECRET_NAME_RULE } from './limits';

export const clientName = plainName('A client’s');
export const labels = z.strictObject({
  project: plainName('A project’s').nullish(),
  environment: plainName('An environment’s').nullish(),
});
export const secretName = z.string(SECRET_NAME_RULE).regex(SECRET_NAME, SECRET_NAME_RULE);

export const secretValue = z
  .string('The value must be text.')
  .refine((value) => Buffer.byteLength(value) <= LIMITS.valueBytes, {
    error: 'A value is limited to 256 KiB.',
    params: { tooLarge: true },
  })
  .refine((value) => value.isWellFormed(), 'The value holds half of a surrogate pair, which UTF-8 cannot store.')
  .refine((value) => !hasMarker(value), `Nothing was changed: ${MARKER_RULE}.`);

export const newClient = z.strictObject({ name: clientName, ...labels.shape });
export const clientRef = z.object({ client: clientName });
export const clientSettings = labels.extend({
  includes: z
    .array(clientName, 'The includes are a list of client names.')
    .max(LIMITS.includes, `A client can include at most ${LIMITS.includes} others.`)
    .refine((names) => new Set(names).size === names.length, 'A client can be included only once.')
    .optional()
    .describe('The clients whose secrets it takes as its own. The later wins.'),
  protected: z.boolean().optional().describe('For admins: no one person can then change it.'),
  ...overriding,
});
export const clientUpdate = clientRef.extend({ ...clientSettings.shape, ...basedOn });
export const clientDeletion = clientRef.extend(basedOn);
export const secretRef = clientRef.extend({ name: secretName });
export const versionRef = secretRef.extend({ version: counter('The version') });
const expectedVersion = z
  .int32()
  .min(0)
  .optional()
  .describe('The version that this write replaces, or 0 if the secret must not exist yet.');
export const restoring = versionRef.extend({ expectedVersion });
const personal = z.stringbool().optional().describe('With false, a personal key gets the shared values.');
export const versionQuery = z.object({
  personal,
  version: versionRef.shape.version.optional(),
  raw: z.stringbool().optional().describe('A template as it was written.'),
});
export const secretRead = secretRef.extend({
  version: versionQuery.shape.version,
  raw: z.boolean().optional(),
  expectedVersion,
});
export const secretNote = secretRef.extend({ note: line('A note', LIMITS.note), ...basedOn });
export const dueBody = z.strictObject({ changeBy: time.nullish(), everyDays });
export const secretDue = secretRef.extend({ ...dueBody.shape, ...basedOn });
export const dueQuery = z.object({
  days: counter('The number of days', 36_500)
    .optional()
    .describe('How far to look ahead. By default, as the overview.'),
  limit: paging.shape.limit,
  cursor: z
    .string()
    .regex(/^\d{1,15}\.[\w-]{1,64}$/, 'That is not a cursor that this list gave.')
    .optional(),
});
export const nameQuery = paging.extend({ search });
export const secretListQuery = nameQuery.extend({
  secret: secretName.optional(),
  before: counter('The version').optional(),
});

export const secretBody = z.strictObject({
  value: secretValue,
  template: z.boolean().optional().describe('Its ${NAME} parts are filled in when it is read.'),
  expectedVersion,
});
export const secretWrite = secretRef.extend({ ...secretBody.shape, note: secretNote.shape.note.optional() });

const importFormat = z.enum(IMPORT_FORMATS);
const exportFormat = z.enum(EXPORT_FORMATS);
const importChoices = z.object({
  format: importFormat.optional(),
  set: z.string().max(300).optional().describe('Which one, if the file holds several sets of secrets.'),
  plain: z.boolean().optional(),
});
export const importQuery = importChoices.extend({
  plain: z.stringbool().optional().describe('Recognise no tool’s export, and only join nested names.'),
  templates: z.stringbool().optional().describe('Store as templates the values that the answer offers as such.'),
  markSettings: z.stringbool().optional().describe('Mark as not sensitive what the answer offers as settings.'),
  personal: z.stringbool().optional().describe('Store them as the caller’s personal values.'),
  dryRun: z.stringbool().default(false),
  expectedRevision: counter('The revision').optional().describe('That of a dry run. It is refused at another.'),
  ...proposing.query,
  note: secretNote.shape.note.optional().describe('For the history, or the proposal.'),
});
const WAIT_RULE = 'The wait is from 0 to 55 seconds.';
export const exportQuery = z.object({
  format: exportFormat.default('json'),
  personal,
  wait: z.coerce
    .number<string>(WAIT_RULE)
    .min(0, WAIT_RULE)
    .max(55, WAIT_RULE)
    .optional()
    .describe('With If-None-Match: how many seconds to wait for a change before the answer is 304.'),
  toRun: z.stringbool().optional().describe('Refuse if, as a variable, a secret could load code.'),
  allow: z.string().max(2000).optional().describe('With toRun: names to let through, between commas.'),
});
export const secretExport = clientRef.extend({ format: exportQuery.shape.format });
export const secretImport = clientRef.extend({
  ...importChoices.shape,
  templates: z.array(secretName).max(LIMITS.importSecrets).optional(),
  markSettings: z.array(secretName).max(LIMITS.importSecrets).optional(),
  dryRun: z.boolean(),
  expectedRevision: z.int32().optional(),
  ...proposing.body,
  note: importQuery.shape.note,
  bytes: z
    .instanceof(Uint8Array)
    .refine((bytes) => bytes.length <= LIMITS.importBytes, { error: IMPORT_TOO_LARGE, params: { tooLarge: true } }),
});

export const clientRecord = z.object({
  id: z.string(),
  name: z.string(),
  project: z.string().nullable(),
  environment: z.string().nullable(),
  includes: z.array(z.string()),
  protected: z.boolean(),
  revision: z.int().describe('Goes up with each change of its secrets, its own or included.'),
  createdAt: timestamp,
});
export const updatedClient = clientRecord.extend({
  warning: z.string().optional().describe('If it has been protected, and fewer than two people could approve.'),
});
const due = z.object({
  at: timestamp,
  reason: z.enum(['date', 'interval', 'certificate']),
  everyDays: z.int().nullable(),
});
export const dueSetting = z.object({ name: z.string(), due: due.nullable() });
const dueSecret = due.extend({ client: z.string(), name: z.string() });
export const dueList = z.object({ items: z.array(dueSecret), more: z.boolean(), nextCursor: z.string().nullable() });
export const secretRecord = z.object({
  name: z.string(),
  version: z.int(),
  keyVersion: z.int(),
  updatedAt: timestamp,
  note: z.string(),
  readable: z.boolean().describe('False when the stored value does not decrypt.'),
  template: z.literal(true).optional(),
  sensitive: z.literal(false).optional().describe('Someone has marked it as not sensitive.'),
  from: z.string().optional().describe('The client from which it is included.'),
  overrides: z.string().optional().describe('The included client that has this name too.'),
  due: due.optional().describe('When it must be changed.'),
  source: z.string().optional().describe('The source whose password rotations write it.'),
});
export const writtenSecret = secretRecord.pick({ name: true, version: true }).extend({
  overrides: z.string().optional().describe('The included client whose value it has just taken the place of.'),
});
export const plaintextSecret = secretRecord
  .pick({ name: true, version: true, keyVersion: true, template: true, from: true })
  .extend({
    value: z.string(),
    personal: z.array(z.string()).optional().describe('Your personal values in it. One of them alone has version 0.'),
  });
const importWarning = z.object({
  name: z.string().describe('Empty for a warning about the whole file.'),
  file: z.string().optional().describe('Where there are several.'),
  line: z.int(),
  message: z.string(),
});
export const importResult = z.object({
  added: z.array(z.string()),
  changed: z.array(z.string()),
  unchanged: z.array(z.string()),
  warnings: z.array(importWarning),
  comparedWith: z.int().describe('The client’s revision before the import.'),
  untemplated: z.array(z.string()).optional().describe('Templates that become plain text.'),
  overriding: z.array(z.string()).optional().describe('Names that no longer come from an included client.'),
  templates: z.array(z.string()).optional().describe('Values that refer to others in the file, so can be templates.'),
  settings: z.array(z.string()).optional().describe('Plain settings, which can be marked as not sensitive.'),
  references: z.array(z.string()).optional().describe('References of the tool that wrote the file, kept as templates.'),
  notes: z.array(z.string()).optional().describe('Secrets that get their note from the file.'),
  leftOut: z.array(z.string()).optional().describe('Not shared, since the file has the caller’s personal value.'),
  source: z.string().optional().describe('For people: what wrote the file, if that was recognised.'),
  set: z.string().optional().describe('The set that was read, if it has a name.'),
  ...withProposal,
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
export type UpdatedClient = z.output<typeof updatedClient>;
export type SecretRecord = z.output<typeof secretRecord>;
export type Due = z.output<typeof due>;
export type DueSetting = z.output<typeof dueSetting>;
export type DueList = z.output<typeof dueList>;
export type DueSecret = z.output<typeof dueSecret>;
export type WrittenSecret = z.output<typeof writtenSecret>;
export type PlaintextSecret = z.output<typeof plaintextSecret>;
export type ImportResult = z.output<typeof importResult>;
