import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { temporaryFile, temporaryFolder } from './clean-up';
import { Process, run } from './process';
import { copyShared, FIRST_START, isShared, share } from './shared-data';
import { PYTHON } from './tools';

export const COMMAND = process.env.TEST_COMMAND ?? path.resolve('dist/keyward.cjs');
export const STRETCH_ONCE = path.resolve('test/support/stretch-once.cjs');
/** Node's arguments for the command. An installed package runs as it does for users. */
const START = process.env.TEST_COMMAND ? [COMMAND] : ['--require', STRETCH_ONCE, COMMAND];
/** Fields of the config file that change what a first start makes. */
const SHAPES_A_FIRST_START = /"(url|encryptionKeys)"|enc:\/\//;
export const ON_A_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

export class Server extends Process {
  /** Calls the API as the first admin, or with `key`. An object is sent as JSON. */
  async api(method, route, body, key = this.adminKey) {
    const isJson = typeof body === 'object' && !(body instanceof Uint8Array);
    const response = await fetch(`${this.url}/api/v1${route}`, {
      method,
      headers: key ? { authorization: `Bearer ${key}` } : {},
      body: isJson ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: response.headers.get('content-type') === 'application/json' ? JSON.parse(text) : undefined,
    };
  }

  async ok(...request) {
    const { status, body, text } = await this.api(...request);
    if (status >= 300) throw new Error(`${request[0]} ${request[1]} answered ${status}: ${text}`);
    return body;
  }

  async fill(secrets, client = 'app') {
    await this.api('POST', '/clients', { name: client });
    await this.ok('POST', `/clients/${client}/import`, secrets);
  }

  secrets = (client = 'app') => this.ok('GET', `/clients/${client}/export`);
  issue = (settings) => this.ok('POST', '/keys', { label: 'Key', tier: 'client', ...settings });
  verify = (key) => this.api('GET', '/verify', undefined, key);

  /** Waits for the backup that a first start makes. */
  async backedUp() {
    while (!(await this.ok('GET', '/backups')).items.some(({ state }) => state === 'checked')) await sleep(50);
  }

  async finished({ id }) {
    for (;;) {
      const rotation = await this.ok('GET', `/rotations/${id}`);
      if (rotation.finishedAt) return rotation;
      await sleep(100);
    }
  }
}

/** The built command, with a home folder and a data directory of its own. */
export class Keyward {
  home = temporaryFolder();
  dataDir = path.join(this.home, 'data');
  env = { PATH: process.env.PATH, TZ: process.env.TZ, HOME: this.home, KEYWARD_DATA_DIR: this.dataDir };

  constructor(config, files = {}) {
    // A database server shares no first start, so its first backup would run beside the test.
    const quiet = config?.database?.url && { backup: { off: true } };
    if (config) this.write('keyward.json', JSON.stringify({ ...quiet, ...config }));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  file = (name) => path.join(this.dataDir, name);
  has = (name) => fs.existsSync(this.file(name));
  read = (name) => fs.readFileSync(this.file(name), 'utf8');
  files = () =>
    Object.fromEntries(
      fs
        .readdirSync(this.dataDir, { recursive: true })
        .filter((name) => name !== 'backups')
        .map((name) => [name, fs.readFileSync(this.file(name), 'latin1')]),
    );

  write(name, content) {
    fs.mkdirSync(this.dataDir, { recursive: true, mode: 0o700 });
    fs.writeFileSync(this.file(name), content, { mode: 0o600 });
  }

  options = (env) => ({ cwd: this.home, env: { TEST_SHARED: process.env.TEST_SHARED, ...this.env, ...env } });
  run = (args, { env, input } = {}) => run(process.execPath, [...START, ...args], { ...this.options(env), input });
  spawn = (args, env) => new Server(process.execPath, [...START, ...args], this.options(env));
  onTerminal = (args) =>
    new Process(PYTHON, ['-c', ON_A_TERMINAL, process.execPath, ...START, ...args], this.options());

  /** `line` is for sh, in which `keyward` is the command. */
  shellOnTerminal = (line) =>
    new Process(
      PYTHON,
      ['-c', ON_A_TERMINAL, 'sh', '-c', `keyward() { "$0" "${COMMAND}" "$@"; }; ${line}`, process.execPath],
      this.options(),
    );

  async ok(args, options) {
    const result = await this.run(args, options);
    if (result.status !== 0)
      throw new Error(`keyward ${args.join(' ')} ended with ${result.status}:\n${result.output}`);
    return result;
  }

  /** For a start that must be refused: one that is not is stopped, and shows as status 0. */
  async refusedStart(args = [], env) {
    const server = this.spawn(['start', '--port', '0', ...args], env);
    await server.waitFor(/"listening"/).catch(() => {});
    return server.stop();
  }

  /** Whether a first start would make what the one that this run of the tests shares has made. */
  get #isPlain() {
    const files = fs.existsSync(this.dataDir) ? fs.readdirSync(this.dataDir) : [];
    const variables = Object.keys(this.env).filter((name) => name.startsWith('KEYWARD_'));
    return (
      Boolean(process.env.TEST_SHARED && !process.env.TEST_COMMAND) &&
      files.every((name) => name === 'keyward.json' && !SHAPES_A_FIRST_START.test(this.read(name))) &&
      variables.join() === 'KEYWARD_DATA_DIR'
    );
  }

  /** Where a first start would be a plain one, it begins with a copy of the shared one. */
  start(args = [], options) {
    if (this.#isPlain && args.length === 0 && !options) copyShared(FIRST_START, this);
    return this.startAlone(args, options);
  }

  /**
   * Does `work` on a server, stops it, and returns the work's result. Of the plain installations with the same config
   * and `name`, only the first does so, and the others get a copy.
   */
  async prepared(name, work, args = []) {
    const shareAs = this.#isPlain && args.length === 0 && [name, this.has('keyward.json') && this.read('keyward.json')];
    if (shareAs && isShared(shareAs)) return copyShared(shareAs, this);
    const server = await this.start(args);
    const result = await work(server);
    await server.stop();
    if (shareAs) share(shareAs, this, result);
    return result;
  }

  /** Shares nothing. Reads and deletes a newly delivered admin key, as an operator would. */
  async startAlone(args = [], { env, keepKeyFile } = {}) {
    const server = this.spawn(['start', '--port', '0', ...args], env);
    [, server.url] = await server.waitFor(/"listening":"(.*?)"/);
    if (this.has('admin.key.txt')) this.adminKey = this.read('admin.key.txt').trim();
    if (!keepKeyFile) fs.rmSync(this.file('admin.key.txt'), { force: true });
    return Object.assign(server, { adminKey: this.adminKey });
  }

  /** Stores secrets in the client `app`, and leaves the server stopped. */
  async holding(secrets, args) {
    await this.prepared(secrets, (server) => server.fill(secrets), args);
    return this;
  }

  /** What a start finds. */
  async secrets(args) {
    const server = await this.start(args);
    return server.secrets().finally(() => server.stop());
  }

  /** Points the remote commands at a server. */
  aimAt({ url, adminKey }, key = adminKey) {
    Object.assign(this.env, { KEYWARD_URL: url, KEYWARD_KEY_FILE: temporaryFile(key) });
  }

  /** A place to restore into: an empty data directory with the same master key. */
  emptyLike() {
    return Object.assign(new Keyward(undefined, { '.enckey': this.read('.enckey') }), { adminKey: this.adminKey });
  }

  copy() {
    const twin = new Keyward();
    fs.cpSync(this.home, twin.home, { recursive: true });
    return Object.assign(twin, { adminKey: this.adminKey });
  }
}

/** A server whose client `app` has these secrets, and the remote commands pointed at it. */
export async function aimed(secrets = {}) {
  const keyward = new Keyward();
  const server = await keyward.start();
  keyward.aimAt(server);
  await server.fill(secrets);
  return { keyward, server };
}

/** The end of a `run` whose program is this JavaScript. */
export const node = (code) => ['--', process.execPath, '-e', code];
