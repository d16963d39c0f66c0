const STOP = Symbol('stop');

/** Commits a write only as far as the plain SQL statement that matches, as 0.1.0 could on a stalled database. */
export async function stopAfter({ db }, statement, operation, { before = false } = {}) {
  const { transaction } = db;
  db.transaction = (work) =>
    transaction(({ orm, sql }) => {
      async function run(text, parameters) {
        const matches = statement.test(text);
        const changed = matches && before ? 0 : await sql.run(text, parameters);
        if (matches) throw STOP;
        return changed;
      }
      return work({ orm, sql: { ...sql, run } }).catch((error) => {
        if (error !== STOP) throw error;
      });
    });
  await operation().finally(() => (db.transaction = transaction));
}
