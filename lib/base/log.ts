/** Fields hold names, ids and counts. Never a value, a key, a password or a whole URL. */
type Line = (fields: Record<string, unknown>, message: string) => void;

export interface Log {
  info: Line;
  warn: Line;
  error: Line;
}

/** Sentences for a person at a terminal. */
export function plainLog(write: (line: string) => void = (line) => console.error(line)): Log {
  const detail = ({ cause }: Record<string, unknown>): string => (typeof cause === 'string' ? ` (${cause})` : '');
  return {
    info: (_fields, message) => write(message),
    warn: (fields, message) => write(`Warning: ${message}${detail(fields)}`),
    error: (fields, message) => write(`Error: ${message}${detail(fields)}`),
  };
}
