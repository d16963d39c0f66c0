import { KeywardError } from '@/lib/base/errors';
import type { Edit } from '@/lib/pure/schemas/changes';

function taken({ name, client }: Edit): KeywardError {
  return new KeywardError('invalid_input', `${name} has an unsaved edit in ${client}. Save or drop that first.`, {
    field: 'name',
  });
}

function joined(old: Edit | undefined, edit: Edit): Edit {
  if (!old) return edit;
  // A new secret under a name that is being renamed or deleted is no new value for the old one.
  if (edit.do !== 'set' || (!edit.expectedVersion && old.expectedVersion)) throw taken(old);
  const { value, template, expectedVersion } = edit;
  return old.do === 'rename' ? { ...old, expectedVersion, content: { value, template } } : edit;
}

/** A draft with more edits. It throws where one would silently take the place of another. */
export function withEdits(edits: Edit[], added: Edit[]): Edit[] {
  const all = new Map(edits.map((edit) => [`${edit.client}/${edit.name}`, edit]));
  for (const edit of added) {
    // A copy takes what is stored, and not what the page shows.
    const origin = edit.do === 'copy' && all.get(`${edit.from}/${edit.name}`);
    if (origin) throw taken(origin);
    const place = `${edit.client}/${edit.name}`;
    all.set(place, joined(all.get(place), edit));
  }
  return [...all.values()];
}
