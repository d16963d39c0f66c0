import { z } from 'zod';
import { counter, line, paging, timestamp } from './common';
import { overriding, proposing, withProposal } from './approval';
import { LIMITS } from './limits';
import { clientName, clientRef, secretBody, secretName, secretRef, secretWrite } from './secrets';

const MOST = LIMITS.importSecrets;
const TOO_MANY = 'A change is limited to 10,000 secrets.';
const note = line('A note', LIMITS.note).optional();
const names = z.array(secretName, 'The names are a list.').max(MOST, TOO_MANY);
const content = secretBody.pick({ value: true, template: true });

/** An object as its entries, because `z.record` would drop the secret named `__proto__`. */
export function byName<Value>(value: z.ZodType<Value>, described: object): z.ZodOptional<z.ZodType<[string, Value][]>> {
  const entries = (given: unknown): unknown =>
    typeof given === 'object' && given && !Array.isArray(given) ? Object.entries(given) : null;
  return z
    .preprocess(entries, z.array(z.tuple([secretName, value]), 'It must be an object, by name.').max(MOST, TOO_MANY))
    .meta({ type: 'object', additionalProperties: described })
    .optional();
}

const TEXT = { type: 'string' };
const textOrContent = z.preprocess(
  (given) => (typeof given === 'object' && given !== null ? given : { value: given }),
  content,
);

export const changeBody = z.strictObject({
  set: byName(textOrContent, {
    anyOf: [TEXT, { type: 'object', properties: { value: TEXT, template: { type: 'boolean' } }, required: ['value'] }],
  }),
  delete: names.optional(),
  rename: byName(secretName, TEXT),
  expectedRevision: z.int32().min(0).optional().describe('The change is refused if the client is at another.'),
  note,
});

const edited = secretRef.extend({ expectedVersion: secretBody.shape.expectedVersion });
const edit = z.discriminatedUnion('do', [
  secretWrite.extend({ do: z.literal('set') }),
  edited.extend({ do: z.literal('delete') }),
  edited.extend({ do: z.literal('rename'), to: secretName, content: content.optional() }),
  edited.extend({ do: z.literal('restore'), version: counter('The version') }),
  edited.extend({ do: z.literal('bring back') }),
  edited.extend({ do: z.literal('copy'), from: clientName, overwrite: z.boolean() }),
]);
export const editList = z.object({
  edits: z.array(edit).max(MOST, TOO_MANY),
  note,
  /** The clients whose edits become a proposal. */
  propose: z.array(clientName).max(MOST).optional(),
  ...overriding,
});

export const changeRef = clientRef.extend({ revision: counter('The revision') });
export const changeQuery = paging.extend({ cursor: counter('The cursor').optional() });
export const undoing = changeRef.extend(proposing.body);
export const undoQuery = z.object({ dryRun: z.stringbool().default(false), ...proposing.query });

export const copyBody = z.strictObject({
  from: clientName,
  names: names.optional().describe('By default, all that this client lacks, or with `overwrite` all.'),
  overwrite: z.boolean().optional().describe('Replace values that differ.'),
  dryRun: z.boolean().optional(),
  note,
  ...proposing.body,
});
export const copying = clientRef.extend({
  ...copyBody.shape,
  expectedVersions: z
    .array(z.tuple([secretName, z.int32()]))
    .max(MOST, TOO_MANY)
    .optional(),
});

export const changeResult = z.object({
  revision: z.int().describe('After a dry run or a proposal, the one that the client still has.'),
  added: z.array(z.string()),
  changed: z.array(z.string()),
  deleted: z.array(z.string()),
  warning: z.string().optional().describe('If an upstream has lost its credential.'),
});
export const changeOrProposal = changeResult.extend(withProposal);
export const copyResult = changeOrProposal.omit({ deleted: true, warning: true }).extend({
  unchanged: z.array(z.string()),
  empty: z.array(z.string()).optional().describe('Names that are empty in this client afterwards.'),
});
export const changeRecord = changeResult.omit({ warning: true }).extend({
  revision: z.int(),
  at: timestamp,
  by: z.string(),
  kind: z.string().describe('edit, import, restore, copy or undo.'),
  note: z.string(),
});

export type Edit = z.output<typeof edit>;
export type ChangeResult = z.output<typeof changeResult>;
export type ChangeOrProposal = z.output<typeof changeOrProposal>;
export type ChangedNames = Pick<ChangeResult, 'added' | 'changed' | 'deleted'>;
export type CopyResult = z.output<typeof copyResult>;
export type ChangeRecord = z.output<typeof changeRecord>;
