/** In a change, undefined means that the field stays. */
export const givenIn = (changes: object): object =>
  Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
