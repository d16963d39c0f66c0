import { z } from 'zod';
import { paging, plainName } from './common';
import { LIMITS } from './limits';
import { clientName, clientRef, nameQuery, secretRecord } from './secrets';

const projectName = plainName('A project’s');
const environmentName = plainName('An environment’s');

export const projectRef = z.object({ project: projectName });
export const gridQuery = nameQuery.extend({
  show: z.enum(['missing', 'same', 'due', 'included', 'overridden']).optional(),
});
export const diffQuery = paging.extend({ with: clientName });

export const environmentBody = z.strictObject({
  environment: environmentName,
  name: clientName.optional().describe('Of the new client. By default <project>-<environment>.'),
  from: clientName.describe('The client of this project whose names it gets.'),
  values: z.boolean().default(false).describe('Copy the values too. Otherwise each is empty.'),
  templates: z.boolean().optional().describe('Copy the templates as they were written, even without `values`.'),
  includes: z.boolean().default(false).describe('Include the same clients. Otherwise their names become its own.'),
});
export const newEnvironment = projectRef.extend(environmentBody.shape);
export const labelList = z.object({
  clients: z.array(clientRef.extend({ project: projectName, environment: environmentName })).max(LIMITS.pageSize),
});

const environment = z.object({ client: z.string(), environment: z.string().nullable() });
export const projectRecord = z.object({ name: z.string(), environments: z.array(environment) });
const cell = z.object({
  version: z.int(),
  readable: z.boolean(),
  ...secretRecord.pick({ template: true, sensitive: true, from: true, overrides: true, due: true, source: true }).shape,
  empty: z.literal(true).optional().describe('Only for a caller who may read it.'),
  sameAs: z
    .array(z.string())
    .optional()
    .describe('The clients with the same value, where one of the two is production and the caller may read both.'),
});
const gridRow = z.object({
  name: z.string(),
  cells: z.array(cell.nullable()).describe('In the order of the environments. Null where one lacks the name.'),
});
export const projectGrid = projectRecord.extend({ items: z.array(gridRow), nextCursor: z.string().nullable() });
export const difference = z.object({
  name: z.string(),
  state: z.enum(['same', 'different', 'only_here', 'only_there', 'unreadable']),
});

export type ProjectRef = z.output<typeof projectRef>;
export type GridQuery = z.output<typeof gridQuery>;
export type ProjectRecord = z.output<typeof projectRecord>;
export type GridCell = z.output<typeof cell>;
export type GridRow = z.output<typeof gridRow>;
export type ProjectGrid = z.output<typeof projectGrid>;
export type Difference = z.output<typeof difference>;
