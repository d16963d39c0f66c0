import { MORE_FOUND, NOT_SEARCHED, NOTHING_FOUND, someNames } from '@/lib/base/text';
import { print, printable, tell, warn } from '@/lib/doors/cli/output';
import { Remote, type RemoteFlags } from '@/lib/doors/cli/remote';
import { fetchPatiently } from '@/lib/doors/cli/run/fetch-secrets';
import type { FoundValue, FoundValues } from '@/lib/pure/schemas/values';
import { batchesOf } from './batches';
import { filesAt, stagedFiles } from './sources';

export type ScanFlags = RemoteFlags & { staged?: boolean };

type Hit = FoundValue & { file: string };

/** Prints where the values stand, and never a value. Returns the exit status. */
export async function scanFiles(paths: string[], options: ScanFlags): Promise<number> {
  const remote = Remote.from(options);
  const passedOver: string[] = [];
  const files = options.staged
    ? stagedFiles(paths)
    : filesAt(paths.length > 0 ? paths : ['.'], (name) => passedOver.push(name));
  const hits = new Map<string, Hit>();
  let withheld: true | undefined;
  for await (const { text, placeOf } of batchesOf(files)) {
    const { items, more, ...found } = await fetchPatiently(() =>
      remote.json<FoundValues>('POST', ['find'], { body: { text } }),
    );
    for (const hit of items.map((item) => ({ ...item, ...placeOf(item.line) }))) hits.set(JSON.stringify(hit), hit);
    if (more) warn(MORE_FOUND);
    withheld ??= found.withheld;
  }
  if (withheld) warn(NOT_SEARCHED);
  const items = [...hits.values()];
  const lines = items.map(
    ({ file, line, client, name, current }) =>
      `${printable(file)}:${line}: ${client}/${name}${current ? '' : ' (a former value)'}`,
  );
  print(options, { items, passedOver, withheld }, lines.join('\n'));
  if (options.json) return Number(items.length > 0);
  if (passedOver.length > 0) tell(`Not searched unless you name them: ${printable(someNames(passedOver))}.`);
  if (items.length === 0) tell(NOTHING_FOUND);
  return Number(items.length > 0);
}
