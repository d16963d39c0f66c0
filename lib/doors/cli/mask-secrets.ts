import type { SecretRecord } from '@/lib/pure/schemas/secrets';
import { maskInJobLog, masksInJobLog } from './github-actions';
import type { Remote } from './remote';

/** The names that are marked as not sensitive, for a job's log or for redacting. Without an answer all is masked. */
export async function askForSettings(
  remote: Remote,
  client: string,
  { search, redact }: { search?: string; redact?: boolean } = {},
): Promise<string[]> {
  if (!redact && !masksInJobLog()) return [];
  const secrets = await remote.all<SecretRecord>(['clients', client, 'secrets'], { search }).catch(() => []);
  return secrets.filter(({ sensitive }) => sensitive === false).map(({ name }) => name);
}

export function maskSecrets(secrets: Record<string, string>, settings: string[] = []): Promise<void> {
  const left = new Set(settings);
  return maskInJobLog(Object.entries(secrets).flatMap(([name, value]) => (left.has(name) ? [] : value)));
}
