import { KeywardError } from '@/lib/base/errors';
import { PROJECT_FILE, type Project } from '../project-file';
import type { Remote } from '../remote';
import type { Fallback } from './fallback';

export interface FallbackFlags {
  /** False after `--no-fallback`. */
  fallback?: string | false;
  fallbackHours?: string;
  offline?: boolean;
  personal: boolean;
}

const USUAL_HOURS = 72;

function hoursOf({ fallbackHours }: FallbackFlags, usual: number): number {
  if (fallbackHours === undefined) return usual;
  if (/^\d+(\.\d+)?$/.test(fallbackHours) && Number(fallbackHours) > 0) return Number(fallbackHours);
  throw new KeywardError('usage', '--fallback-hours is a number above 0.');
}

/** The project file speaks for its own client only, so that one run of production leaves no copy of it on a laptop. */
export async function chooseFallback(
  remote: Remote,
  client: string,
  flags: FallbackFlags & { trust?: string },
  project: Project | undefined,
): Promise<Fallback | undefined> {
  const isProjects = (project?.client ?? client).toLowerCase() === client.toLowerCase() && remote.by !== 'trust';
  const asked = flags.fallback ?? (isProjects && project?.fallback);
  if (!asked && asked !== '') {
    const needsOne = flags.offline ? '--offline' : flags.fallbackHours && '--fallback-hours';
    if (!needsOne) return undefined;
    throw new KeywardError(
      'usage',
      `${needsOne} goes with --fallback, or with "fallback": true in the ${PROJECT_FILE} of that client.`,
    );
  }
  if (flags.trust) throw new KeywardError('usage', 'A fallback copy is opened by a stored key, and --trust has none.');
  const hours = hoursOf(flags, typeof asked === 'number' ? asked : USUAL_HOURS);
  // A copy with personal values never stands in for one without, nor the reverse.
  const owner = { key: await remote.key(), client: client.toLowerCase() + (flags.personal ? '' : '/shared') };
  const isCached = typeof asked !== 'string';
  const file = isCached ? (await import('./cached-copies')).cachedCopy(remote.url, owner) : asked;
  return new (await import('./fallback')).Fallback(file, { hours, isCached }, owner);
}
