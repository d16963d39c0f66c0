import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterTest } from './clean-up';

/** What can happen to one request. `timeout` is how long the caller waits for an answer. */
const FAULTS = {
  /** The database runs it, and its answer comes after two timeouts. */
  async stall({ deliver, timeout }) {
    await sleep(timeout / 3);
    deliver();
    await sleep(1.8 * timeout);
  },
  /** It arrives after the caller has given up. */
  async delay({ deliver, timeout }) {
    await sleep(1.3 * timeout);
    deliver();
  },
  /** The database runs it, and the connection breaks before the answer. */
  async cut({ deliver, near }) {
    deliver();
    await sleep(20);
    near.destroy();
  },
  /** The connection breaks before it arrives. */
  drop: ({ near }) => near.destroy(),
  /** Nothing more passes on this connection. */
  hang: () => new Promise(() => {}),
  /** The database runs it, and is never reached again. */
  async vanish(link) {
    await FAULTS.cut(link);
    link.close();
  },
};

/** A relay in front of a database, which can spoil one chosen request. */
export async function faultyLink(url, timeout) {
  const target = new URL(url);
  const sockets = new Set();
  let plan;

  const server = net.createServer((near) => {
    const far = net.connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    let [answered, fault] = [true, Promise.resolve()];
    // While a fault lasts, all else on its connection waits in order, as it would on a stalled network.
    const afterFault = (action) => void fault.then(action);
    near.setNoDelay().on('data', (request) => {
      const isNew = answered;
      answered = false;
      if (!plan || plan.over || !plan.isDue(request.toString('latin1'), isNew))
        return afterFault(() => far.write(request));
      plan.over = fault = Promise.resolve(
        FAULTS[plan.fault]({ deliver: () => far.write(request), near, timeout, close }),
      );
    });
    far.on('data', (answer) =>
      afterFault(() => {
        answered = true;
        near.write(answer);
      }),
    );
    near.on('error', () => {}).on('close', () => afterFault(() => far.end()));
    far.on('error', () => {}).on('close', () => afterFault(() => near.destroy()));
    sockets.add(near).add(far);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  function close() {
    server.close();
    for (const socket of sockets) socket.destroy();
  }
  afterTest(close);

  return {
    url: Object.assign(new URL(url), { hostname: '127.0.0.1', port: server.address().port }).href,
    /** Runs `work` with a fault at its request number `at`, or at the first request for which `at` is true. */
    async spoil(fault, at, work) {
      let count = 0;
      plan = { fault, isDue: typeof at === 'number' ? (_text, isNew) => isNew && ++count === at : at };
      const [outcome] = await Promise.allSettled([work()]);
      const { over } = plan;
      plan = undefined;
      return { struck: Boolean(over), over, result: outcome.value, error: outcome.reason };
    },
  };
}

/** Spoils the first request of `work`, then the second, until `work` gets through untouched. Returns how many it has. */
export async function atEveryStatement(link, fault, work, check) {
  for (let at = 1; ;) {
    const outcome = await link.spoil(fault, at, work);
    await check(outcome, `${fault} at request ${at}`);
    if (outcome.struck) at++;
    // A busy machine can miss a short timeout by itself. That counts as a fault too, and the request is tried again.
    else if (!outcome.error) return at - 1;
  }
}
