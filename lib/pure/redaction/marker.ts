export const markerOf = (name: string): string => `[keyward:${name}]`;

/** What `run --redact` writes in the place of a value. Saved back, it would take the place of the real one. */
export const hasMarker = (value: string): boolean => /\[keyward:\w[\w.-]{0,127}\]/.test(value);

export const MARKER_RULE =
  'the value has [keyward:NAME], which "run --redact" prints in the place of a secret. Use the real value';
