import generated from './generated/tables.json';

export interface Column {
  name: string;
  type: string;
  primary: boolean;
  envelope: boolean;
  digest: boolean;
  sketch: boolean;
}

export interface Table {
  name: string;
  /** Left out of backups. */
  local: boolean;
  columns: Column[];
}

/** Read from the Prisma schema at build time, each table after those that it refers to. */
export const tables: readonly Table[] = generated;
