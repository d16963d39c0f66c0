import fs from 'node:fs';
import os from 'node:os';
import { attempt, codeOf } from './errors';

/** Equal only where process ids mean the same. Containers can share a host name, so on Linux the namespace counts too. */
export function thisMachine(): string {
  try {
    const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${os.hostname()} ${boot} ${fs.readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return os.hostname();
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** A process's state, parent, group and the rest of its `stat`. Nothing once it has gone, or where there is no /proc. */
export function processFacts(pid: number | string | undefined): string[] {
  const stat = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  return stat?.slice(stat.lastIndexOf(')') + 2).split(' ') ?? [];
}

/** As a file is that a container was given by itself. Only Linux tells. */
export function isMountPoint(realPath: string): boolean {
  if (process.platform !== 'linux' || !fs.existsSync('/proc/self/mountinfo')) return false;
  const escaped = realPath.replace(/[ \t\n\\]/g, (sign) => `\\${sign.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return fs
    .readFileSync('/proc/self/mountinfo', 'utf8')
    .split('\n')
    .some((line) => line.split(' ')[4] === escaped);
}
