/** The table that counts the statements of each migration that have been run. */
export const LEDGER = 'keyward_migrations';

/** Its comment on PostgreSQL: these tables lie in the schema that was asked for. */
export const SCHEMA_MARK = 'keyward: schema as configured';
