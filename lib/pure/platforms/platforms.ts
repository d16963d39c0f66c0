import { z } from 'zod';
import { aws } from './aws';
import { cloudflare } from './cloudflare';
import { github } from './github';
import type { Platform } from './platform';
import { vercel } from './vercel';

const ALL = { github, vercel, cloudflare, aws };

export type SyncKind = keyof typeof ALL;

/** A new platform needs its file, and its name above. The API, the commands and the wizard follow from it. */
export const PLATFORMS = ALL as Record<SyncKind, Platform>;
export const SYNC_KINDS = Object.keys(ALL) as SyncKind[];

interface TargetField {
  name: string;
  title: string;
  example?: string;
  options?: string[];
  optional: boolean;
}

export interface PlatformForm extends Pick<Platform, 'name' | 'holds' | 'rights' | 'effect'> {
  kind: SyncKind;
  fields: TargetField[];
  tokenRule?: string;
  deploys: boolean;
}

/** What the dashboard needs to ask for each platform's settings. */
export function describePlatforms(): PlatformForm[] {
  return SYNC_KINDS.map((kind) => {
    const { name, holds, rights, effect, target, tokenShape } = PLATFORMS[kind];
    const { properties = {}, required = [] } = z.toJSONSchema(target);
    const fields = Object.entries(properties).map(([field, schema]) => {
      const { title, example, enum: options } = schema as { title: string; example?: string; enum?: string[] };
      return { name: field, title, example, options, optional: !required.includes(field) };
    });
    return {
      kind,
      name,
      holds,
      rights,
      effect,
      fields,
      tokenRule: tokenShape?.[1],
      deploys: 'deploys' in PLATFORMS[kind],
    };
  });
}
