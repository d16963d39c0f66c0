import type { FindTables } from '@/lib/store/db/database';

/**
 * On PostgreSQL, 0.1.0 used `public` whatever schema was named, and did not mark its tables. They stay where they are,
 * and come before an empty schema, which would look like a loss of all data.
 */
export const findUnmarkedTables: FindTables = (searchPath, marked) =>
  searchPath.includes('public') && marked.get('public') === false ? 'public' : undefined;
