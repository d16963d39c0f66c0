const KIB = 1024;
const MIB = 1024 * KIB;

export const LIMITS = {
  valueBytes: 256 * KIB,
  importBytes: 10 * MIB,
  importSecrets: 10_000,
  importDepth: 16,
  /** For several files at once, which travel together in one request's JSON. */
  importFiles: 30,
  importFilesBytes: MIB,
  templateDepth: 10,
  /** For all the templates of one client, since a small one can give a large value. */
  templateBytes: 10 * MIB,
  includes: 20,
  /** What one change takes from stored values: by a copy, a renaming or an undo. */
  movedBytes: 64 * MIB,
  environments: 50,
  /** Of one user in one client. */
  personalValues: 200,
  personalBytes: MIB,
  bodyBytes: 2 * MIB,
  /** A value with fewer characters is the same as another only under the same name. */
  shortestAlone: 8,
  findBytes: 2 * MIB,
  found: 10_000,
  /** Of one client. */
  instances: 10_000,
  /** The longest that a project file can make a fallback copy last. */
  fallbackHours: 720,
  label: 200,
  note: 500,
  models: 100,
  modelLength: 200,
  grants: 10_000,
  groupMembers: 1000,
  trusts: 1000,
  /** At one time, for each user, trust or issued key. */
  shortKeys: 10_000,
  tokenLength: 16 * KIB,
  /** For a caller who has shown no key. */
  openBodyBytes: 32 * KIB,
  pageSize: 1000,
  counted: 10_000,
  shortestPassword: 12,
  restoreDays: 30,
  dueSoonDays: 14,
  sources: 500,
  /** That have not ended. */
  replacements: 200,
  /** Of one replacement. */
  places: 500,
  proposalDays: 14,
  /** Open ones of one user, key or trust, and their values together. */
  proposals: 500,
  proposedBytes: 64 * MIB,
  /** Open ones of one client. */
  requests: 100,
  requestNames: 50,
  requestDays: 30,
  syncs: 200,
  /** Of one sync. */
  patterns: 100,
  webhooks: 50,
  upstreams: 100,
  gatewayBodyBytes: 32 * MIB,
} as const;

export const API_KEY = /^sk-cap-[A-Z2-7]{52}$/;
export const PLAIN_NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$/;
export const SECRET_NAME = /^[A-Za-z0-9_][A-Za-z0-9._-]{0,127}$/;
export const SECRET_NAME_RULE = 'A secret’s name is 1 to 128 of A-Z a-z 0-9 . _ - and does not start with . or -.';

export const IMPORT_FORMATS = ['env', 'json', 'yaml', 'csv', 'properties'] as const;
export const EXPORT_FORMATS = ['json', 'env', 'shell', 'yaml', 'k8s', 'docker', 'systemd'] as const;

export const PROPOSAL_STATES = ['open', 'applied', 'rejected', 'withdrawn', 'expired'] as const;

/** The most that a form can send, with room for what a server action puts around it. */
export const FORM_BYTES = LIMITS.bodyBytes - 65_536;

export const IMPORT_TOO_LARGE = 'An import is limited to 10 MiB. Split the file.';
export const FILES_TOO_LARGE =
  'At most 30 files, of 1 MiB together, are imported at once. Import a larger one by itself.';
export const FIND_TOO_LARGE = 'A text to search is limited to 2 MiB. For larger files, use "keyward scan".';
export const BODY_TOO_LARGE = 'A request body is limited to 2 MiB.';
