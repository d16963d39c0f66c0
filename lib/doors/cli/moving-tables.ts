import type { Moving } from '@/lib/pure/schemas/moving';
import { table } from './output';

/** Who has an old value and who has moved, for a source or a replacement. */
export function movingTables({ holders, instances }: Moving): string[] {
  const actors = holders.map(({ actor, actorName, state, waitsFor }) => [
    actorName,
    actor,
    waitsFor ? `${state}, until the next ${waitsFor}` : state,
  ]);
  const running = instances.map(({ id, host, program, state, silent, failed }) => [
    host,
    program,
    `instance:${id}`,
    [state, silent && 'silent', failed && 'failed'].filter(Boolean).join(', '),
  ]);
  return [
    ...(actors.length > 0 ? [`\n${table(['HOLDER', 'ACTOR', 'STATE'], actors)}`] : []),
    ...(running.length > 0 ? [`\n${table(['HOST', 'PROGRAM', 'INSTANCE', 'STATE'], running)}`] : []),
  ];
}
