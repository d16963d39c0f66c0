/** @public lib/operations/kinds.ts adds each kind's actions to this. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface KnownActions {}

export type AuditAction = keyof KnownActions;
