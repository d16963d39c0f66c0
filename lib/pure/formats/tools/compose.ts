import { quoteDoubts, REFERENCE } from '@/lib/pure/formats/doubts';
import type { Entries } from '@/lib/pure/formats/entries';
import { badLine } from '@/lib/pure/formats/refusals';
import { wholeFile, type SecretSet } from '@/lib/pure/formats/sets';
import { field, flatten, type Tree } from '@/lib/pure/formats/tree';

const TOP_LEVEL = /^(services|version|name|include|networks|volumes|secrets|configs|models|x-.*)$/;
const OF_A_SERVICE =
  /^(environment|env_file|image|build|extends|command|entrypoint|container_name|hostname|restart|depends_on|ports|expose|links|networks|network_mode|extra_hosts|volumes|secrets|configs|labels|logging|healthcheck|deploy|profiles|working_dir|user|init|tty|stdin_open|platform|privileged|pull_policy|read_only|devices|tmpfs|ulimits|sysctls|(mem|cap|stop|shm|security)_\w+|cpu\w+|dns\w*|x-.*)$/;

const environmentOf = (service: Tree): Tree | undefined => {
  const environment = field(service, 'environment');
  return environment?.text === undefined ? environment : undefined;
};

const runsImage = (service: Tree): boolean => ['image', 'build', 'extends'].some((name) => field(service, name));

/** With anything else beside `environment`, it may be some program's own config file, whose other values count too. */
const isService = (tree: Tree): boolean => tree.fields?.every(([name]) => OF_A_SERVICE.test(name)) ?? false;

function asPair(item: Tree): [string, Tree] {
  if (item.text === undefined) throw badLine(item.line, 'the item is not NAME=value. One with ": " in it needs quotes');
  const [, name = '', value] = /^([^=]*)(?:=([^]*))?/.exec(item.text) ?? [];
  const doubts = [...(item.doubts ?? []), ...quoteDoubts(value ?? '')];
  return [name, { ...item, text: value, isNull: value === undefined, doubts }];
}

function readEnvironment(entries: Entries, { fields, items = [] }: Tree): void {
  for (const [name, value] of fields ?? items.map(asPair)) {
    const { text = '', line, isNull, doubts = [] } = value;
    if (isNull && !value.fault) {
      entries.warn(name, line, 'It has no value here, so it was left out. Compose takes one from the shell.');
      continue;
    }
    const more = [
      ...(text.includes('$$') ? ['Each $$ became $, as in Compose.'] : []),
      ...(/\$[{A-Za-z_]/.test(text.replaceAll('$$', '')) ? [REFERENCE] : []),
    ];
    flatten(entries, { ...value, text: value.text?.replace(/\$\$/g, '$'), doubts: [...doubts, ...more] }, [name]);
  }
}

/** A whole file, its `services`, one service or only its `environment`. Each service is a set. */
export function compose(root: Tree): SecretSet[] | undefined {
  const own = isService(root) && environmentOf(root);
  if (own) return wholeFile((entries) => readEnvironment(entries, own));
  const listed = root.fields?.every(([name]) => TOP_LEVEL.test(name)) ? field(root, 'services')?.fields : undefined;
  const services = listed ?? root.fields ?? [];
  const hasImages = listed?.some(([, service]) => runsImage(service));
  if (!hasImages && !services.every(([, service]) => isService(service))) return undefined;
  const sets = services.flatMap(([name, service]): SecretSet[] => {
    const environment = environmentOf(service);
    return environment ? [{ name, read: (entries) => readEnvironment(entries, environment) }] : [];
  });
  return sets.length > 0 || hasImages ? sets : undefined;
}

/** `["NAME=value", …]`, as `docker inspect` prints an environment. Nothing in it is escaped. */
export function assignments({ items }: Tree): SecretSet[] | undefined {
  if (!items?.length || !items.every(({ text = '' }) => /^[\w.-]+=/.test(text))) return undefined;
  return wholeFile((entries) => items.map(asPair).forEach(([name, value]) => flatten(entries, value, [name])));
}
