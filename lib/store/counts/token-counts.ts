import { batched, ignore, oneAtATime, type Batching } from '@/lib/base/async';
import type { Log } from '@/lib/base/log';
import { forRecord } from '@/lib/base/text';
import { DAY, dayOf } from '@/lib/base/time';
import { sha256Hex } from '@/lib/pure/crypto/hash';
import type { Tokens } from '@/lib/pure/gateway/usage';
import { LIMITS } from '@/lib/pure/schemas/limits';
import type { Sql } from '@/lib/store/db/database';
import { addCounts } from '@/lib/store/db/sql';
import { warningOnce } from '@/lib/store/db/warn-once';
import { createCounts } from './counts';
import { placeHolds, removeHolds, type Hold, type Verdict } from './token-holds';

/** A caller chooses the model's name, so without this they would choose how many rows there are. */
const MODELS_A_DAY = 100;
/** Of the holds to remove, while the database takes no write. */
const MOST_DOUBTFUL = 10_000;

interface Use extends Tokens {
  keyId: string;
  day: string;
  upstream: string;
  model: string;
}

/** Counts tokens in memory until the next flush or reservation. A crash loses those counts, and leaves their holds. */
export interface TokenCounts {
  add(keyId: string, upstream: string, model: string, tokens: Tokens): void;
  /** Resolves once the hold is committed or refused. */
  reserve(hold: Hold): Promise<Verdict>;
  /** The hold goes when all that has been added so far is stored. */
  release(holdId: string): void;
  /** It never throws. What cannot be stored waits for the next time. */
  flush(): Promise<void>;
}

interface Parts {
  processId: string;
  /** Under the write lock. */
  commit<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  batching?: Batching;
  log: Log;
}

function storeUses(sql: Sql, uses: Use[]): Promise<void> {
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

export function createTokenCounts(parts: Parts): TokenCounts {
  const { add, size, drain } = createCounts<Use>(
    (use) => `${use.keyId}/${use.day}/${use.upstream}/${use.model}`,
    (earlier, later) => {
      earlier.input += later.input;
      earlier.output += later.output;
    },
  );
  const quietly = warningOnce(parts.log, 'Token counts could not be stored. They are kept for the next try.');
  const released: string[] = [];
  /** Those that each key has used today. */
  const models = new Map<string, Set<string>>();
  const inTurn = oneAtATime();
  let dayNumber = 0;
  let today = '';

  function modelsOf(keyId: string): Set<string> {
    const day = Math.floor(Date.now() / DAY);
    if (day !== dayNumber) {
      models.clear();
      dayNumber = day;
      today = dayOf(new Date(day * DAY));
    }
    return models.get(keyId) ?? (models.set(keyId, new Set()).get(keyId) as Set<string>);
  }

  /** Stores all that waits, and then places these holds. */
  async function store(holds: Hold[]): Promise<Verdict[]> {
    const ended = released.splice(0);
    if (ended.length + holds.length + size() === 0) return [];
    try {
      return await drain((uses, isLast) =>
        parts.commit(async (sql) => {
          await storeUses(sql, uses);
          if (!isLast) return [];
          await removeHolds(sql, ended);
          return placeHolds(sql, parts.processId, holds);
        }),
      );
    } catch (error) {
      // A commit whose answer was lost may have placed them.
      const doubtful = ended.length < MOST_DOUBTFUL ? holds.map(({ id }) => id) : [];
      for (const id of [...ended, ...doubtful]) released.push(id);
      throw error;
    }
  }

  return {
    add(keyId, upstream, named, { input, output }) {
      if (input + output === 0) return;
      const known = modelsOf(keyId);
      const model = known.has(named) ? named : forRecord(named, LIMITS.modelLength);
      if (known.size < MODELS_A_DAY) known.add(model);
      add({ keyId, day: today, upstream, model: known.has(model) ? model : 'other', input, output });
    },
    reserve: batched((holds: Hold[]) => inTurn(() => store(holds)), parts.batching),
    release: (holdId) => void released.push(holdId),
    flush: () => quietly(inTurn(() => store([]))).then(ignore),
  };
}
