import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterTest } from './clean-up';

/** It takes root, which not every container has in full. */
export function canMount() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'keyward-test-'));
  const mounted = spawnSync('mount', ['-t', 'tmpfs', 'tmpfs', folder]).status === 0;
  if (mounted) execFileSync('umount', [folder]);
  fs.rmdirSync(folder);
  return mounted;
}

export function mount(target, ...how) {
  execFileSync('mount', [...how, target]);
  afterTest(() => execFileSync('umount', ['--lazy', target]));
}

/** Puts a real file system of 8 MB at this folder. */
export function smallDisk(folder) {
  fs.mkdirSync(folder, { recursive: true });
  mount(folder, '-t', 'tmpfs', '-o', 'size=8m,mode=700', 'tmpfs');
  const filler = path.join(folder, 'filler');
  const remount = (option) => execFileSync('mount', ['-o', `remount,${option}`, folder]);
  return {
    fill(leaving = 0) {
      const { bavail, bsize } = fs.statfsSync(folder);
      try {
        fs.writeFileSync(filler, Buffer.alloc(bavail * bsize - leaving), { mode: 0o600 });
      } catch (error) {
        // A running server has taken some of the room meanwhile.
        if (error.code !== 'ENOSPC') throw error;
      }
    },
    makeReadOnly: () => remount('ro'),
    mend() {
      remount('rw');
      fs.rmSync(filler, { force: true });
    },
  };
}
