import { type ApprovalNeeds, findApprovalNeeds } from '@/lib/operations/protection/approval-needs';
import { readerOf, readIncludes } from '@/lib/operations/secrets/includes';
import { scopeOf, type Level } from '@/lib/pure/access';
import { isSoonDue } from '@/lib/pure/due';
import { isProduction } from '@/lib/pure/environments';
import { toPage, type Page } from '@/lib/pure/schemas/common';
import type { GridCell, GridQuery, GridRow, ProjectRef } from '@/lib/pure/schemas/projects';
import type { Caller } from '@/lib/store/rights/caller';
import { levelsOf, reaches, reachOf } from '@/lib/store/rights/reach';
import type { Store } from '@/lib/store/store';
import { walkGrid } from './get-project';
import { allowOnProject } from './list-projects';

export interface Column {
  client: string;
  /** The environment, or the client's name where that would not tell it from the others. */
  title: string;
  production: boolean;
  /** Another column includes it, so it is not expected to have every name. */
  shared: boolean;
  includes: string[];
  /** The caller manages all of those, and so can include them in a new environment. */
  passesIncludesOn: boolean;
  level: Level | undefined;
  /** The caller can change it, or propose a change. */
  editable: boolean;
  seesHistory: boolean;
  /** How many names it lacks, or has no value for. */
  lacks: number;
}

type Finding = NonNullable<GridQuery['show']>;

export interface Survey extends Page<GridRow> {
  columns: Column[];
  needs: ApprovalNeeds;
  /** The project has more clients than a grid shows. */
  more: boolean;
  /** Of all the names that match the search. */
  counts: Record<Finding | 'all', number>;
}

/** Two clients that include the same secret are meant to have the same value, and a setting may have. */
function withoutShared({ name, cells }: GridRow, columns: Column[]): GridRow {
  const cellOf = (client: string): GridCell | null | undefined =>
    cells[columns.findIndex((one) => one.client === client)];
  const homeOf = (client: string): string => cellOf(client)?.from ?? client;
  const kept = (cell: GridCell | null, at: number): GridCell | null => {
    const isFinding = (other: string): boolean =>
      homeOf(other) !== homeOf(columns[at]?.client ?? '') && (cell?.sensitive ?? cellOf(other)?.sensitive) !== false;
    const sameAs = cell?.sameAs?.filter(isFinding);
    return cell?.sameAs ? { ...cell, sameAs: sameAs?.length ? sameAs : undefined } : cell;
  };
  return { name, cells: cells.map(kept) };
}

/** For the project page: looks at every name, and gives a page of them with those first that need a look. */
export async function surveyProject(store: Store, caller: Caller, query: ProjectRef & GridQuery): Promise<Survey> {
  const { search, show, cursor = '', limit } = query;
  const { clients, more } = await allowOnProject(store, caller, query.project);
  const levelOn = await levelsOf(store, caller);
  const history = await reachOf(store, caller, 'audit.view');
  const proposing = await reachOf(store, caller, 'proposal.create');
  const includesOf = await readIncludes(readerOf(store), clients);
  const included = new Set(clients.flatMap(({ id }) => includesOf(id).clients).map(({ id }) => id));
  const columns = clients.map((client): Column => {
    const { id, name, environment } = client;
    const alone = clients.every((other) => other === client || other.environment !== environment);
    return {
      client: name,
      title: (alone && environment) || name,
      production: isProduction(environment),
      shared: included.has(id),
      includes: includesOf(id).clients.map((one) => one.name),
      passesIncludesOn: includesOf(id).clients.every((one) => levelOn(scopeOf(one)) === 'manage'),
      lacks: 0,
      level: levelOn(scopeOf(client)),
      editable: reaches(proposing, scopeOf(client)),
      seesHistory: reaches(history, scopeOf(client)),
    };
  });

  const counts = { all: 0, missing: 0, same: 0, due: 0, included: 0, overridden: 0 };
  // A cursor is a row's rank and then its name. Of each rank, no more rows are kept than a page could need.
  const ranks: (GridRow & { place: string })[][] = [[], []];
  for await (const found of walkGrid(store, caller, clients, { search })) {
    const row = withoutShared(found, columns);
    const lacking = columns.filter(({ shared }, at) => (row.cells[at] ? row.cells[at].empty : !shared));
    const has: Record<Finding, boolean> = {
      missing: lacking.length > 0,
      same: row.cells.some((cell) => cell?.sameAs),
      due: row.cells.some((cell) => isSoonDue(cell?.due)),
      included: row.cells.some((cell) => cell?.from),
      overridden: row.cells.some((cell) => cell?.overrides),
    };
    counts.all++;
    for (const column of lacking) column.lacks++;
    for (const finding of Object.keys(has) as Finding[]) if (has[finding]) counts[finding]++;
    const rank = has.missing || has.same || has.due || row.cells.some((cell) => cell?.readable === false) ? 0 : 1;
    const [kept = [], place] = [ranks[rank], `${rank}${row.name}`];
    if ((!show || has[show]) && place > cursor && kept.length <= limit) kept.push({ ...row, place });
  }
  const { items, nextCursor } = toPage(ranks.flat(), limit, ({ place }) => place);
  const needs = await findApprovalNeeds(store, caller, clients);
  return { columns, needs, more, counts, items: items.map(({ name, cells }) => ({ name, cells })), nextCursor };
}
