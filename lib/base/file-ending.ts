const FORMATS = { json: 'json', yaml: 'yaml', yml: 'yaml', csv: 'csv', tsv: 'csv', properties: 'properties' } as const;

/** The import format that a file's name gives, if any. */
export function formatByEnding(name: string): (typeof FORMATS)[keyof typeof FORMATS] | undefined {
  return Object.entries(FORMATS).find(([ending]) => name.toLowerCase().endsWith(`.${ending}`))?.[1];
}
