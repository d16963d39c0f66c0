import { describeLosses, someNames } from '@/lib/base/text';
import type { FilesPlan } from '@/lib/pure/schemas/file-imports';
import type { ImportResult } from '@/lib/pure/schemas/secrets';
import { countedNames, printable } from './output';

interface Chosen {
  templates?: boolean;
  markSettings?: boolean;
  dryRun?: boolean;
  /** The user is about to be asked. */
  asking?: boolean;
}

type Result = Omit<ImportResult, 'comparedWith'>;

export function warningsOf(result: Result): string[] {
  const told = result.warnings.map(
    ({ file, name, line, message }) => `${[file, name, `line ${line}`].filter(Boolean).join(', ')}: ${message}`,
  );
  return [...told, ...describeLosses(result)];
}

export function offersOf({ templates, settings }: Result, chosen: Chosen): string[] {
  return [
    templates &&
      !chosen.templates &&
      `With --templates, the \${NAME} parts of these would be filled in when read: ${someNames(templates)}.`,
    settings &&
      (chosen.dryRun ?? chosen.asking) &&
      !chosen.markSettings &&
      `With --mark-settings, these would be marked as not sensitive: ${someNames(settings)}.`,
  ].filter((offer) => typeof offer === 'string');
}

export function listsOf(result: Result, chosen: Chosen): string[] {
  const more = {
    'As templates': [...(result.references ?? []), ...((chosen.templates && result.templates) || [])],
    'With a note': result.notes ?? [],
    'Not sensitive': (chosen.markSettings && result.settings) || [],
  };
  return [
    ...countedNames(result, ['added', 'changed', 'unchanged']),
    ...Object.entries(more).flatMap(([title, names]) => (names.length > 0 ? `${title}: ${names.join(', ')}` : [])),
  ];
}

function section(title: string, result: Result, chosen: Chosen, ...more: (string | false)[]): string[] {
  const lines = [
    ...listsOf(result, chosen).filter((line) => !line.startsWith('0 ')),
    ...more.filter((line) => line !== false),
    ...warningsOf(result).map((warning) => `Warning: ${warning}`),
    ...offersOf(result, chosen),
  ];
  return [title, ...lines.map((line) => `  ${line}`)];
}

/** The one plan of a folder's import. It has names, and no value. */
export function describePlan({ environments, personal, skipped }: FilesPlan, chosen: Chosen): string[] {
  return [
    ...environments.flatMap((one) =>
      section(
        `${one.files.join(' + ') || 'No shared file'} → ${one.client}${one.created ? ' (a new client)' : ''}${one.proposed ? ', as a proposal' : ''}`,
        one,
        chosen,
        one.lacks.length > 0 && `In .env, and not copied here: ${someNames(one.lacks)}`,
      ),
    ),
    ...personal.flatMap((one) =>
      section(
        `${one.files.join(' + ')} → your personal values in ${one.client}${one.stored || chosen.asking ? '' : ', only with --personal'}`,
        one,
        chosen,
      ),
    ),
    ...skipped.map(({ file, reason }) => `${file} is skipped. ${reason}`),
  ].map(printable);
}
