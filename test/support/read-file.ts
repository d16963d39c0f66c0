import { readSecretsFile } from '@/lib/pure/formats/read-file';
import { writerOf, writeWhole } from '@/lib/pure/formats/write-file';

/** What an import of this text finds. A warning is `NAME:line message`. */
export function found(text, choices) {
  const { plaintexts, warnings, templates, notes, ...told } = readSecretsFile(Buffer.from(text), choices);
  return {
    ...told,
    ...(templates.size > 0 && { templates: Object.fromEntries(templates) }),
    ...(notes.size > 0 && { notes: Object.fromEntries(notes) }),
    values: Object.fromEntries(plaintexts),
    warnings: warnings.map(({ name, line, message }) => `${name}:${line} ${message}`),
  };
}

export function refusalOf(text, choices) {
  try {
    return `Not refused: ${JSON.stringify(Object.keys(found(text, choices).values).length)} secrets`;
  } catch (error) {
    if (error.name !== 'KeywardError') throw error;
    return error.message;
  }
}

export function writeSecretsFile(client, pairs, format) {
  const { writer, ...facts } = writerOf(client, format);
  pairs.forEach(writer.look);
  const layout = writer.layOut();
  return { ...facts, plaintext: writeWhole(layout, pairs), warning: layout.warning };
}
