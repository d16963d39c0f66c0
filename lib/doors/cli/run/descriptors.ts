import fs from 'node:fs';
import { attempt } from '@/lib/base/errors';

/**
 * The open descriptors from 3 up that the caller gave this process, which Node would keep from a child. Only Linux tells.
 *
 * At its start Node opens pollers and pairs of pipes in the lowest free places. What lies before them is the caller's,
 * and so is anything else between them. Descriptors past them reach a child by themselves, unless they are Node's own.
 */
export function inheritedDescriptors(): number[] {
  const open = (attempt(() => fs.readdirSync('/proc/self/fd')) ?? [])
    .map((name) => ({ fd: Number(name), target: attempt(() => fs.readlinkSync(`/proc/self/fd/${name}`)) ?? '' }))
    .filter(({ fd, target }) => fd > 2 && target);
  const pollers = open.filter(({ target }) => target.startsWith('anon_inode:')).map(({ fd }) => fd);
  if (pollers.length === 0) return [];
  const among = open.filter(({ fd }) => fd >= Math.min(...pollers));
  const isPaired = (target: string): boolean =>
    target.startsWith('pipe:') && among.filter((other) => other.target === target).length > 1;
  const isNodes = ({ fd, target }: (typeof open)[number]): boolean =>
    fd > Math.max(...pollers) || pollers.includes(fd) || (fd > Math.min(...pollers) && isPaired(target));
  return open.filter((one) => !isNodes(one)).map(({ fd }) => fd);
}
