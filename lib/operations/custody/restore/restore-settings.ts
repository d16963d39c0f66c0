import { isFieldName, withField } from '@/lib/store/config/config-file';
import { isSecretField, type Fields } from '@/lib/store/config/config';
import { withSealedField } from '@/lib/store/config/resolve-config';
import { explainToOperator } from '@/lib/store/db/errors';
import type { Custody } from '../custody';
import { saveConfig } from '../edit-config';

/** Puts the original's `backup` fields into the config file, and returns their names. What is set there stays. */
export async function restoreSettings(custody: Custody, settings: Fields, masterKey: string): Promise<string[]> {
  let file = custody.configFile;
  const hasBucket = file.fields['backup.s3.bucket'] !== undefined;
  const missing = Object.keys(settings)
    .filter(isFieldName)
    .filter((name) => file.fields[name] === undefined && !(hasBucket && name.startsWith('backup.s3.')));
  try {
    for (const name of missing)
      file = isSecretField(name)
        ? await withSealedField(file, name, settings[name] as string, masterKey)
        : withField(file, name, settings[name]);
    saveConfig(custody, file);
    return missing;
  } catch (error) {
    const names = missing.join(', ');
    custody.log.warn({ cause: explainToOperator(error) }, `The original had set ${names}. Add those to ${file.path}.`);
    return [];
  }
}
