import { KeywardError } from '@/lib/base/errors';
import type { ExportFormat } from '@/lib/pure/schemas/secrets';
import { envWriter } from './write-env';
import {
  isPlain,
  refuseAny,
  SHELL_SPECIAL,
  VARIABLE_NAME,
  writerFrom,
  type Layout,
  type Pair,
  type Writer,
} from './write-lines';

export interface FileFacts {
  fileName: string;
  contentType: string;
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

/** `spell` gives nothing for a secret that the format cannot hold, and `why` says which those are. */
function lineWriter(spell: (pair: Pair) => string | undefined, why: string): Writer {
  const [order, refused]: [string[], string[]] = [[], []];
  return {
    look: (pair) => void (spell(pair) === undefined ? refused : order).push(pair[0]),
    layOut() {
      refuseAny(refused, why);
      return { start: '', order, write: (pair) => `${spell(pair)}\n`, end: '' };
    },
  };
}

const yamlLine = ([name, value]: Pair): string => `${yamlText(name)}: ${yamlText(value)}\n`;

function kubernetesWriter(client: string): Writer {
  const order: string[] = [];
  const write = ([name, value]: Pair): string => `  ${yamlLine([name, Buffer.from(value).toString('base64')])}`;
  const objectName = client.replace(/[._]/g, '-').replace(/-+$/, '');
  const start = `apiVersion: v1\nkind: Secret\nmetadata:\n  name: ${yamlText(objectName)}\ntype: Opaque\ndata:\n`;
  let valueBytes = 0;
  let length = start.length;
  return {
    look(pair) {
      if ((valueBytes += Buffer.byteLength(pair[1])) > 1024 * 1024)
        throw new KeywardError(
          'invalid_input',
          `A Kubernetes Secret holds at most 1 MiB, and the secrets of ${client} are larger. Export as JSON instead.`,
        );
      order.push(pair[0]);
      length += write(pair).length;
    },
    layOut() {
      const warning = 'This Secret is too large for a plain "kubectl apply". Use "kubectl apply --server-side".';
      return {
        start,
        order,
        write,
        end: order.length > 0 ? '' : '  {}\n',
        ...(length > MOST_FOR_APPLY && { warning }),
      };
    },
  };
}

function jsonWriter(): Writer {
  return writerFrom(([first]) => ({
    start: '{',
    write: ([name, value]) => `${name === first ? '' : ','}\n  ${JSON.stringify(name)}: ${JSON.stringify(value)}`,
    end: first === undefined ? '}\n' : '\n}\n',
  }));
}

export function writerOf(client: string, format: ExportFormat): FileFacts & { writer: Writer } {
  const file = (ending: string, contentType: string, writer: Writer): FileFacts & { writer: Writer } => ({
    fileName: client + ending,
    contentType,
    writer,
  });
  switch (format) {
    case 'json':
      return file('.json', 'application/json', jsonWriter());
    case 'env':
      return file('.env', TEXT, envWriter());
    case 'docker': {
      const why = 'Docker’s --env-file has no way to write a line end, a NUL character or a line of 64 KiB';
      return file('.docker.env', TEXT, lineWriter(dockerLine, why));
    }
    case 'systemd': {
      const why = 'systemd takes names of letters, digits and _, and no NUL character, byte-order mark or noncharacter';
      return file('.systemd.env', TEXT, lineWriter(systemdLine, why));
    }
    case 'shell': {
      const why =
        'a shell variable has no NUL character, and its name is letters, digits and _ and not special to the shell';
      return file('.sh', TEXT, lineWriter(shellLine, why));
    }
    case 'yaml':
      return file(
        '.yaml',
        YAML,
        writerFrom(({ length }) => ({ start: '', write: yamlLine, end: length > 0 ? '' : '{}\n' })),
      );
    case 'k8s':
      return file('.secret.yaml', YAML, kubernetesWriter(client));
  }
}

/** For values that are all at hand. */
export function writeWhole({ start, order, write, end }: Layout, pairs: readonly Pair[]): string {
  const values = new Map(pairs);
  return start + order.map((name) => write([name, values.get(name) ?? ''])).join('') + end;
}
