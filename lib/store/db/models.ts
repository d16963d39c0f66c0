// What the type checker knows of the schema. A model that has a `signature` or a `keyVersion`, and lacks its mark, fails here.
import type { Orm, Prisma } from './database';
import * as marks from './generated/marks';

export type Model = Uncapitalize<Prisma.ModelName>;
export type RowOf<Name extends Model> = { [Each in Model]: Prisma.Result<Orm[Each], object, 'findFirstOrThrow'> }[Name];
export type ModelWith<Field extends string> = {
  [Each in Model]: Field extends keyof RowOf<Each> ? Each : never;
}[Model];

export type SignedKind = ModelWith<'signature'>;
export type SealedKind = ModelWith<'keyVersion'>;

/** A key is signed with the name of its `client`, so that a key check needs one signature and not two. */
export type ModelOf<Kind extends SignedKind> = {
  [Each in SignedKind]: RowOf<Each> & (Each extends 'apiKey' ? { client: string | { name: string } | null } : unknown);
}[Kind];

export const SIGNED = marks.SIGNED satisfies {
  [Kind in SignedKind]: {
    table: string;
    noun: string;
    cuts: readonly number[];
    fields: readonly (keyof ModelOf<Kind>)[];
  };
};
export const SEALED = marks.SEALED satisfies { [Kind in SealedKind]: { table: string; column: keyof RowOf<Kind> } };

interface AnyRows {
  count(query?: { where: object }): Promise<number>;
  updateMany(query: { where: object; data: object }): Promise<{ count: number }>;
  deleteMany(query?: { where: object }): Promise<unknown>;
}

/** For work that is the same on any model. */
export const rowsOf = (orm: Orm, model: Model): AnyRows => orm[model];
