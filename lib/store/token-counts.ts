import { chunks, oneAtATime } from '@/lib/base/async';
import type { Log } from '@/lib/base/log';
import { pace } from '@/lib/base/pace';
import { forRecord } from '@/lib/base/text';
import { DAY, dayOf, SECOND } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Tokens } from '@/lib/pure/gateway/usage';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Sql } from './db/database';
import { describeCause, promptly } from './db/errors';
import { addCounts } from './db/sql';
import type { Transaction } from './write';

/** A caller chooses the model's name, so without this they would choose how many rows there are. */
const MODELS_A_DAY = 100;
/** How old the news of other servers' counts may be. */
const FRESH = SECOND;

interface Use extends Tokens {
  keyId: string;
  day: string;
  upstream: string;
  model: string;
}

/** What this server knows of one key today. */
interface Account {
  /** In this month. */
  spent: number;
  models: Set<string>;
  askedAt: number;
  asking?: Promise<void>;
}

/** Counts tokens in memory, so that a call needs no write. A crash loses the counts since the last flush. */
export interface TokenCounts {
  add(keyId: string, upstream: string, model: string, tokens: Tokens): void;
  /** In this calendar month, in UTC. This server's calls count at once, and another's once it has flushed them. */
  spent(keyId: string): Promise<number>;
  /** It never throws. What cannot be stored waits for the next time. */
  flush(): Promise<void>;
}

function storeUses({ sql }: Transaction, uses: Use[]): Promise<void> {
  const rows = uses.map(({ keyId, day, upstream, model, input, output }) => {
    const id = `${keyId}.${day}.${sha256Hex(`${upstream}/${model}`).slice(0, 16)}`;
    return [id, keyId, day, upstream, model, input, output];
  });
  return addCounts(
    sql,
    'token_usage',
    ['id', 'key_id', 'day', 'upstream', 'model'],
    ['input_tokens', 'output_tokens'],
    rows,
  );
}

export function createTokenCounts(
  sql: Sql,
  commit: (work: (tx: Transaction) => Promise<void>) => Promise<void>,
  log: Log,
): TokenCounts {
  let pending = new Map<string, Use>();
  const accounts = new Map<string, Account>();
  const inTurn = oneAtATime();
  let [dayNumber, today, failing] = [0, '', false];

  function accountOf(keyId: string): Account {
    const day = Math.floor(Date.now() / DAY);
    if (day !== dayNumber) {
      accounts.clear();
      [dayNumber, today] = [day, dayOf(new Date(day * DAY))];
    }
    let account = accounts.get(keyId);
    if (!account) accounts.set(keyId, (account = { spent: 0, models: new Set(), askedAt: -Infinity }));
    return account;
  }

  function keep(use: Use): void {
    const slot = `${use.keyId}/${use.day}/${use.upstream}/${use.model}`;
    const earlier = pending.get(slot);
    if (!earlier) return void pending.set(slot, use);
    earlier.input += use.input;
    earlier.output += use.output;
  }

  /** Counts that are being flushed are in neither sum, so the total is never lowered. */
  async function ask(keyId: string, account: Account): Promise<void> {
    const month = today.slice(0, 7);
    const [row] = await promptly(
      sql.all<{ tokens: unknown }>(
        'SELECT SUM(input_tokens + output_tokens) AS tokens FROM token_usage WHERE key_id = ? AND day >= ? AND day <= ?',
        [keyId, `${month}-01`, `${month}-31`],
      ),
    );
    let total = Number(row?.tokens ?? 0);
    for (const use of pending.values())
      if (use.keyId === keyId && use.day.startsWith(month)) total += use.input + use.output;
    account.spent = Math.max(account.spent, total);
    account.askedAt = performance.now();
  }

  return {
    add(keyId, upstream, named, { input, output }) {
      if (input + output === 0) return;
      const account = accountOf(keyId);
      const model = account.models.has(named) ? named : forRecord(named, LIMITS.modelLength);
      if (account.models.size < MODELS_A_DAY) account.models.add(model);
      account.spent += input + output;
      keep({ keyId, day: today, upstream, model: account.models.has(model) ? model : 'other', input, output });
    },
    async spent(keyId) {
      const account = accountOf(keyId);
      if (performance.now() - account.askedAt > FRESH)
        await (account.asking ??= ask(keyId, account).finally(() => (account.asking = undefined)));
      return account.spent;
    },
    flush: () =>
      inTurn(async () => {
        const groups = chunks([...pending.values()], 250);
        pending = new Map();
        try {
          for (; groups[0]; groups.shift()) {
            const [group] = groups;
            await commit((tx) => storeUses(tx, group));
            await pace();
          }
          failing = false;
        } catch (error) {
          groups.flat().forEach(keep);
          if (!failing)
            log.warn(
              { cause: describeCause(error) },
              'Token counts could not be stored. They are kept for the next try.',
            );
          failing = true;
        }
      }),
  };
}
