import { plural } from '@/lib/base/text';
import { ago, HOUR } from '@/lib/base/time';
import type { Found } from '@/lib/store/kind';
import { readLog } from '@/lib/store/log/read-log';
import type { Store } from '@/lib/store/store';
import { firstSeqSince } from './event-times';

const SPIKE = { least: 50, factor: 5 };

export async function aboutRefusals(store: Store): Promise<Found[]> {
  const log = await readLog(store);
  const where = { outcome: 'refused', seq: { gte: await firstSeqSince(log, ago(25 * HOUR)) } };
  const events = await log.events.findMany({
    where,
    select: { at: true, details: true },
    orderBy: { seq: 'desc' },
    take: 5000,
  });
  const total = (some: typeof events): number =>
    some.reduce((sum, { details }) => sum + Number(/"count":(\d+)/.exec(details)?.[1] ?? 1), 0);
  const lastHour = total(events.filter(({ at }) => at > ago(HOUR)));
  const usual = (total(events) - lastHour) / 24;
  const detail = `The day before had about ${Math.round(usual)} an hour.`;
  return [
    lastHour >= Math.max(SPIKE.least, SPIKE.factor * usual) && {
      id: 'refusals',
      urgent: true,
      title: `${plural(lastHour, 'refusal')} in the last hour`,
      detail,
      action: 'See them',
      link: '/audit?outcome=refused',
    },
  ];
}
