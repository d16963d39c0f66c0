import { z } from 'zod';
import { overriding } from './approval';
import { line, plainName } from './common';
import { FILES_TOO_LARGE, LIMITS } from './limits';
import { projectRef } from './projects';
import { importResult } from './secrets';

const fileName = line('A file’s name', 255).regex(/^[^/\\]+$/, 'A file’s name is not empty, and has no folder in it.');

const fileList = <File extends z.ZodType<{ name: string; bytes: Uint8Array }>>(file: File): z.ZodArray<File> =>
  z
    .array(file, 'The files are a list.')
    .min(1, 'Give at least one file.')
    .max(LIMITS.importFiles, FILES_TOO_LARGE)
    .refine((files) => files.reduce((sum, { bytes }) => sum + bytes.length, 0) <= LIMITS.importFilesBytes, {
      error: FILES_TOO_LARGE,
      params: { tooLarge: true },
    });

const choices = {
  environment: plainName('An environment’s').default('development').describe('The one that the plain .env is for.'),
  personal: z.boolean().default(false).describe('Store the .local files as the caller’s personal values.'),
  templates: z.boolean().default(false).describe('Store as templates the values that the answer offers as such.'),
  markSettings: z.boolean().default(false).describe('Mark as not sensitive what the answer offers as settings.'),
  dryRun: z.boolean().default(false),
  expectedRevisions: z
    .record(z.string(), z.int32())
    .optional()
    .describe('By client, the `comparedWith` of a dry run. The import is refused at another.'),
  propose: z
    .boolean()
    .optional()
    .describe('Make a proposal for each client that needs one, and import into the others.'),
  ...overriding,
};

export const filesBody = z.strictObject({
  files: fileList(
    z
      .strictObject({ name: fileName, base64: z.base64('A file’s content is given in base64.') })
      .transform(({ name, base64 }) => ({ name, bytes: Buffer.from(base64, 'base64') })),
  ),
  ...choices,
});
export const filesImport = projectRef.extend({
  files: fileList(z.object({ name: fileName, bytes: z.instanceof(Uint8Array) })),
  ...choices,
});

const environmentPlan = importResult.omit({ set: true }).extend({
  client: z.string(),
  environment: z.string(),
  created: z.boolean().describe('The client is new.'),
  proposed: z.enum(['protected', 'access']).optional().describe('Why its files become a proposal.'),
  files: z.array(z.string()).describe('The later wins.'),
  lacks: z.array(z.string()).describe('Names of the plain .env that it does not have.'),
});
const personalPlan = importResult.pick({ added: true, changed: true, unchanged: true, warnings: true }).extend({
  client: z.string(),
  files: z.array(z.string()),
  stored: z.boolean().describe('False if they are only offered.'),
});
export const filesPlan = z.object({
  environments: z.array(environmentPlan),
  personal: z.array(personalPlan),
  skipped: z.array(z.object({ file: z.string(), reason: z.string() })),
});

export type FilesImport = z.output<typeof filesImport>;
export type FilesPlan = z.output<typeof filesPlan>;
