import { expect, test } from 'vitest';
import { manySecrets, storeWith } from '@/test/support/store';
import { scan } from './scan';
import { where } from './sql';

test('a scan in steps of any size finds what one query finds', async () => {
  const { sql } = (await storeWith(manySecrets(24))).db;
  for (const order of ['ASC', 'DESC']) {
    function find(range, limit) {
      const [conditions, parameters] = where(range, ["name LIKE '%1%'"]);
      return sql.all(`SELECT name FROM secrets ${conditions} ORDER BY name ${order} LIMIT ${limit}`, parameters);
    }
    for (const [step, limit, after] of [
      [1, 50],
      [5, 3],
      [23, 50],
      [24, 50],
      [4, 50, 'S15'],
    ]) {
      const rows = await scan(sql, { table: 'secrets', column: 'name', order, step, after }, limit, (range, room) =>
        find(range('name'), room),
      );
      expect(rows).toEqual(await find(after && [`name ${order === 'ASC' ? '>' : '<'} ?`, after], limit));
      expect(rows.length).toBeGreaterThan(2);
    }
  }
});
