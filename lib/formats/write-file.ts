import { KeywardError } from '@/lib/base/errors';
import type { ExportFormat } from '@/lib/schemas/secrets';

type Pair = readonly [name: string, plaintext: string];

export interface SecretsFile {
  fileName: string;
  contentType: string;
  plaintext: string;
}

const TEXT = 'text/plain; charset=utf-8';
const YAML = 'application/yaml; charset=utf-8';

/** The first kind of quote in which both dotenv and Keyward read the value back exactly. */
function envLine([name, value]: Pair): string | undefined {
  if (value.includes('\0')) return undefined;
  // dotenv may take a quote after a backslash for an escaped one, and run on into the next lines.
  if (!value.endsWith('\\')) {
    const literal = value.includes('\r') ? undefined : ["'", '`'].find((quote) => !value.includes(quote));
    if (literal !== "'" && !/["$]|\\[nr]/.test(value)) return `${name}="${value.replaceAll('\r', '\\r')}"`;
    if (literal) return `${name}=${literal}${value}${literal}`;
    if (!/"|\\[nr]/.test(value)) return `${name}="${value.replaceAll('\r', '\\r')}"`;
  }
  return /^[^\s'"`#][^\r\n\u2028\u2029#]*$/.test(value) && value === value.trim() ? `${name}=${value}` : undefined;
}

/** Names that a shell will not set, or whose value it would run or evaluate. */
const SHELL_SPECIAL =
  /^(_|BASH\w*|ENV|PROMPT_COMMAND|PS[0-4]|E?UID|PPID|SHELLOPTS|S?RANDOM|SECONDS|LINENO|HISTCMD|OPTIND|MAILCHECK|EPOCH(SECONDS|REALTIME)|GROUPS|FUNCNAME|DIRSTACK|PIPESTATUS)$/;

function shellLine([name, value]: Pair): string | undefined {
  if (!/^[A-Za-z_]\w*$/.test(name) || SHELL_SPECIAL.test(name) || value.includes('\0')) return undefined;
  // A carriage return is spelt out, so that no editor or importer takes it for part of a line end.
  return `export ${name}='${value.replaceAll("'", `'\\''`).replaceAll('\r', () => `'$'\\r''`)}'`;
}

/** JSON's quoting is YAML's too, once the characters that YAML forbids or folds are escaped. */
function yamlText(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function lines(pairs: readonly Pair[], write: (pair: Pair) => string | undefined, why: string): string {
  const written = pairs.map(write);
  const refused = pairs.filter((_, at) => written[at] === undefined).map(([name]) => name);
  if (refused.length > 0)
    throw new KeywardError(
      'invalid_input',
      `This format cannot hold ${refused.slice(0, 20).join(', ')}${refused.length > 20 ? ' and more' : ''}: ${why}. Export as JSON instead.`,
    );
  return written.map((line) => `${line}\n`).join('');
}

function yamlMap(pairs: readonly Pair[], indent: string): string {
  return pairs.map(([name, value]) => `${indent}${yamlText(name)}: ${yamlText(value)}\n`).join('') || `${indent}{}\n`;
}

function kubernetesSecret(client: string, pairs: readonly Pair[]): string {
  const data = pairs.map(([name, value]): Pair => [name, Buffer.from(value).toString('base64')]);
  if (pairs.reduce((sum, [, value]) => sum + Buffer.byteLength(value), 0) > 1024 * 1024) {
    throw new KeywardError(
      'invalid_input',
      `A Kubernetes Secret holds at most 1 MiB, and the secrets of ${client} are larger. Export as JSON instead.`,
    );
  }
  const name = client.replace(/[._]/g, '-').replace(/-+$/, '');
  return `apiVersion: v1\nkind: Secret\nmetadata:\n  name: ${yamlText(name)}\ntype: Opaque\ndata:\n${yamlMap(data, '  ')}`;
}

export function writeSecretsFile(client: string, pairs: readonly Pair[], format: ExportFormat): SecretsFile {
  const file = (ending: string, contentType: string, plaintext: string): SecretsFile => ({
    fileName: client + ending,
    contentType,
    plaintext,
  });
  switch (format) {
    case 'json':
      return file('.json', 'application/json', `${JSON.stringify(Object.fromEntries(pairs), null, 2)}\n`);
    case 'env':
      return file(
        '.env',
        TEXT,
        lines(
          pairs,
          envLine,
          'a .env file has no way to write a NUL character, or this mix of quotes, backslashes and line ends',
        ),
      );
    case 'shell':
      return file(
        '.sh',
        TEXT,
        lines(
          pairs,
          shellLine,
          'a shell variable has no NUL character, and its name is letters, digits and _ and not special to the shell',
        ),
      );
    case 'yaml':
      return file('.yaml', YAML, yamlMap(pairs, ''));
    case 'k8s':
      return file('.secret.yaml', YAML, kubernetesSecret(client, pairs));
  }
}
