import { KeywardError } from '@/lib/base/errors';
import type { ExportFormat } from '@/lib/pure/schemas/secrets';
import { writeEnv } from './write-env';
import { isPlain, SHELL_SPECIAL, spellAll, VARIABLE_NAME, type Pair } from './write-lines';

export interface SecretsFile {
  fileName: string;
  contentType: string;
  plaintext: string;
  /** Names secrets, never values. It is ASCII, since the API sends it as a header. */
  warning?: string;
}

const TEXT = 'text/plain; charset=utf-8';
const YAML = 'application/yaml; charset=utf-8';
/** A plain `kubectl apply` copies the object into an annotation, and those are limited to 256 KiB. */
const MOST_FOR_APPLY = 250 * 1024;

function shellLine([name, value]: Pair): string | undefined {
  if (!VARIABLE_NAME.test(name) || SHELL_SPECIAL.test(name) || value.includes('\0')) return undefined;
  // A carriage return is spelt out, so that no editor or importer takes it for part of a line end.
  return `export ${name}='${value.replaceAll("'", `'\\''`).replaceAll('\r', () => `'$'\\r''`)}'`;
}

/** `docker run --env-file` has no quotes or escapes, drops a CR at the end, and reads lines of under 64 KiB. */
function dockerLine([name, value]: Pair): string | undefined {
  const line = `${name}=${value}`;
  return /[\0\n]|\r$/.test(value) || Buffer.byteLength(line) >= 64 * 1024 ? undefined : line;
}

/** As systemd.exec(5) describes `EnvironmentFile=`. It fills nothing in, and a quoted value may span lines. */
function systemdLine([name, value]: Pair): string | undefined {
  if (!VARIABLE_NAME.test(name) || /[\0\ufeff\p{Noncharacter_Code_Point}]/u.test(value)) return undefined;
  return isPlain(value) ? `${name}=${value}` : `${name}="${value.replace(/["\\$`]/g, '\\$&')}"`;
}

/** JSON's quoting is YAML's too, once the characters that YAML forbids or folds are escaped. */
function yamlText(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function lines(pairs: readonly Pair[], spell: (pair: Pair) => string | undefined, why: string): string {
  return spellAll(pairs, spell, why)
    .map((line) => `${line}\n`)
    .join('');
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
      return { ...file('.env', TEXT, ''), ...writeEnv(pairs) };
    case 'docker':
      return file(
        '.docker.env',
        TEXT,
        lines(
          pairs,
          dockerLine,
          'Docker’s --env-file has no way to write a line end, a NUL character or a line of 64 KiB',
        ),
      );
    case 'systemd':
      return file(
        '.systemd.env',
        TEXT,
        lines(
          pairs,
          systemdLine,
          'systemd takes names of letters, digits and _, and no NUL character, byte-order mark or noncharacter',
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
    case 'k8s': {
      const manifest = kubernetesSecret(client, pairs);
      const warning = 'This Secret is too large for a plain "kubectl apply". Use "kubectl apply --server-side".';
      return { ...file('.secret.yaml', YAML, manifest), ...(manifest.length > MOST_FOR_APPLY && { warning }) };
    }
  }
}
