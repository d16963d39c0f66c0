import { spawnSync } from 'node:child_process';
import path from 'node:path';

export const root = path.resolve(import.meta.dirname, '../..');

process.env.NEXT_TELEMETRY_DISABLED = '1';
process.env.CHECKPOINT_DISABLE = '1';

/** Runs a program in the project's folder. Its output goes to standard error, which leaves standard output for results. */
export function attempt(command, args, options = {}) {
  const shell = process.platform === 'win32' && command === 'npm';
  return spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], encoding: 'utf8', shell, ...options });
}

export function run(command, args, options) {
  const result = attempt(command, args, options);
  if (result.status === 0) return result.stdout;
  for (const kept of [result.stdout, result.stderr]) if (kept) process.stderr.write(kept);
  console.error(
    `"${[path.basename(command), ...args].join(' ')}" failed. ${result.error?.message ?? 'Its output is above.'}`,
  );
  process.exit(1);
}

/** Options that keep a program's output, which `run` shows only if it fails. */
export const QUIETLY = { stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: Infinity };

/** Runs a script of an installed package, named by its path under node_modules. */
export function runTool(script, args, options) {
  return run(process.execPath, [path.join('node_modules', script), ...args], options);
}
