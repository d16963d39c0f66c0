import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { afterTest } from './clean-up';

/** A child process with everything that it has printed. It is killed after the test. */
export class Process {
  stdout = '';
  stderr = '';

  constructor(program, args, options = {}) {
    this.child = spawn(program, args, options);
    for (const name of ['stdout', 'stderr'])
      this.child[name].setEncoding('utf8').on('data', (text) => (this[name] += text));
    this.child.stdin.on('error', () => {});
    this.ended = once(this.child, 'close').then(([status, signal]) => ({
      status,
      signal,
      stdout: this.stdout,
      stderr: this.stderr,
      output: this.output,
    }));
    afterTest(() => this.stop(options.endWith ?? 'SIGKILL'));
  }

  get output() {
    return this.stdout + this.stderr;
  }

  async waitFor(pattern) {
    const died = this.ended.then(() => 'died');
    while (!pattern.test(this.output)) {
      const stop = new AbortController();
      const printed = ['stdout', 'stderr'].map((name) => once(this.child[name], 'data', { signal: stop.signal }));
      const outcome = await Promise.race([died, ...printed]);
      stop.abort();
      if (outcome === 'died' && !pattern.test(this.output))
        throw new Error(`It ended without printing ${pattern}:\n${this.output}`);
    }
    return pattern.exec(this.output);
  }

  async answer(prompt, line) {
    await this.waitFor(prompt);
    this.child.stdin.write(`${line}\r`);
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

export function run(program, args, { input, ...options } = {}) {
  const running = new Process(program, args, options);
  running.child.stdin.end(input);
  return running.ended;
}

export function isRunning(pid) {
  const { stdout } = spawnSync('sh', ['-c', `cat /proc/${pid}/stat || ps -o stat= -p ${pid}`], { encoding: 'utf8' });
  return stdout !== '' && !/(^|\) )Z/.test(stdout);
}
