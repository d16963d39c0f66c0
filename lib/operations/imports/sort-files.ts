import { isKeywardError, KeywardError } from '@/lib/base/errors';
import { formatByEnding } from '@/lib/base/file-ending';
import { byStage, usualName } from '@/lib/pure/environments';
import type { FoundSecrets } from '@/lib/pure/formats/entries';
import { roleOf } from '@/lib/pure/formats/env-files';
import type { FilesImport, FilesPlan } from '@/lib/pure/schemas/file-imports';
import type { Store } from '@/lib/store/store';

type File = FilesImport['files'][number] & {
  /** Its name has no environment in it. */
  isPlain: boolean;
};

/** The files of one environment. In each list the plain one comes first, and the later wins. */
export interface Stage {
  environment: string;
  shared: File[];
  local: File[];
}

/** By their names alone. With `whyNotLocal`, the local ones are skipped. */
export function sortFiles(
  { files, project, environment: ofPlain }: FilesImport,
  whyNotLocal: string | undefined,
): { stages: Stage[]; skipped: FilesPlan['skipped'] } {
  const stages = new Map<string, Stage>();
  const skipped: FilesPlan['skipped'] = [];
  for (const file of files) {
    const role = roleOf(file.name, project);
    if ('skipped' in role) skipped.push({ file: file.name, reason: role.skipped });
    else if (role.local && whyNotLocal)
      skipped.push({ file: file.name, reason: `It holds one person’s own values. ${whyNotLocal}` });
    else {
      const { environment = ofPlain } = role;
      const stage = stages.get(usualName(environment)) ?? { environment, shared: [], local: [] };
      stages.set(usualName(environment), stage);
      const isPlain = role.environment === undefined;
      if (!isPlain) stage.environment = environment;
      const list = role.local ? stage.local : stage.shared;
      const rival = list.find((other) => other.isPlain === isPlain);
      if (rival)
        throw new KeywardError(
          'invalid_input',
          `${rival.name} and ${file.name} are both for ${environment}. Rename or remove one. Nothing was imported.`,
        );
      list[isPlain ? 'unshift' : 'push']({ ...file, isPlain });
    }
  }
  return { stages: [...stages.values()].sort(byStage), skipped };
}

async function readOne(store: Store, { name, bytes }: File): Promise<FoundSecrets> {
  try {
    const found = await store.readFile(bytes, { format: formatByEnding(name) });
    return { ...found, warnings: found.warnings.map((warning) => ({ ...warning, file: name })) };
  } catch (error) {
    if (!isKeywardError(error)) throw error;
    const why = error.choices
      ? 'It holds several sets of secrets, so import it by itself. Nothing was imported.'
      : error.message;
    throw new KeywardError(error.code, `${name}: ${why}`, { cause: error.cause });
  }
}

/** The files as one, and the names that the plain one has. */
export async function readTogether(store: Store, files: File[]): Promise<FoundSecrets & { plainNames: string[] }> {
  const all: FoundSecrets = { plaintexts: new Map(), templates: new Map(), notes: new Map(), warnings: [] };
  let plainNames: string[] = [];
  for (const file of files) {
    const found = await readOne(store, file);
    if (file.isPlain) plainNames = [...found.plaintexts.keys()];
    for (const name of found.plaintexts.keys()) all.templates.delete(name);
    for (const part of ['plaintexts', 'templates', 'notes'] as const)
      for (const [name, text] of found[part]) all[part].set(name, text);
    all.warnings.push(...found.warnings);
    all.source = found.source ?? all.source;
  }
  return { ...all, plainNames };
}
