// What the name of a file in a repository says that it holds.
import { isUsualStage } from '@/lib/pure/environments';
import { PLAIN_NAME } from '@/lib/pure/schemas/limits';

/** With no environment it is the plain `.env`, or `.env.local`. */
type Role = { environment?: string; local: boolean } | { skipped: string };

const NEVER_VALUES: [words: RegExp, why: string][] = [
  [
    /^(examples?|samples?|templates?|tmpl|tpl|dist|defaults?|schema|skel|skeleton|stub|placeholders?|j2|erb|in)$/,
    'It is an example, and holds no real values.',
  ],
  [/^(bak|bk|backup|old|orig|save|saved|sw[a-p]|tmp|temp|copy|rej)\d*$/, 'It is a backup or a copy.'],
  [/^(vault|keys|me|enc|encrypted|gpg|asc|age|sops|crypt)$/, 'It is encrypted, or holds the key to a file that is.'],
];
const CODE = /\.([cm]?[jt]sx?|py|rb|php|go|rs|md|sh|ps1|bat|cmd|toml|ini)$/;
const ENDING = /\.(txt|json|ya?ml|csv|tsv|properties)$/;

/** `.env`, `.env.staging`, `.env-staging`, `staging.env` and `env.staging`, but no source file such as `env.ts`. */
export function isEnvFile(file: string): boolean {
  const name = file.toLowerCase();
  return /^\.env($|[-._ ~])|\.env(\.|$)/.test(name) || (/^env\./.test(name) && !CODE.test(name) && !ENDING.test(name));
}

/** A file such as `prd.json` counts too. A name may start with that of its project. */
export function roleOf(file: string, project: string): Role {
  const name = file.toLowerCase();
  const words = name.replace(ENDING, '').split('.').filter(Boolean);
  const pieces = name.split(/[^a-z\d]+/);
  // `in` is an ending only, and `.env.prod-in` an environment.
  const never = NEVER_VALUES.find(([pattern]) =>
    pieces.some((piece) => pattern.test(piece) && (piece.length > 2 || words.includes(piece))),
  );
  if (never) return { skipped: never[1] };
  if (/~$|\(\d+\)| \d+(\.|$)/.test(name)) return { skipped: 'It is a backup or a copy.' };
  if (CODE.test(name)) return { skipped: 'Its ending is that of another kind of file.' };
  const told = words
    .map((word) => word.replace(/^env([-_]|$)/, ''))
    .filter(Boolean)
    .join('.');
  const shared = told.replace(/^local($|\.)|[-._]local$/, '');
  const hasProject = shared.startsWith(project) && /^([-._]|$)/.test(shared.slice(project.length));
  const environment = hasProject ? shared.slice(project.length + 1) : shared;
  if ((environment && !PLAIN_NAME.test(environment)) || !(isEnvFile(file) || isUsualStage(environment)))
    return { skipped: 'Its name is not that of an environment. Name it like staging.env, or import it by itself.' };
  return { environment: environment.replaceAll('.', '-') || undefined, local: shared !== told };
}
