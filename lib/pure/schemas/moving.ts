// How far programs have moved from an old value to a new one. Sources and replacements tell it alike.
import { z } from 'zod';
import { timestamp } from './common';

const state = z.enum(['holding', 'moved', 'dismissed']);

const holder = z.object({
  actor: z.string().describe('A key, a trust, a sync, a user with an instance, or secret:<client>/<name> for a copy.'),
  actorName: z.string(),
  state,
  at: timestamp.describe('When it first had the version that it has.'),
  waitsFor: z
    .enum(['push', 'deployment', 'overwrite'])
    .optional()
    .describe('For a sync that has not moved. With overwrite, its platform has a value that Keyward did not write.'),
});
const instance = z.object({
  id: z.string(),
  actor: z.string(),
  host: z.string(),
  program: z.string(),
  state,
  silent: z.boolean(),
  failed: z.boolean().describe('Its program has failed on the new values.'),
});

export const moving = z.object({
  waitingFor: z.int().describe('How many holders still have the old value.'),
  holders: z.array(holder).describe('Up to 100, with those first that are waited for.'),
  instances: z.array(instance).describe('The same for running programs.'),
});

export type Moving = z.output<typeof moving>;
export type MovingHolder = z.output<typeof holder>;
export type MovingInstance = z.output<typeof instance>;
