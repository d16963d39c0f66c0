/** A name as the laxest parser would take it: in any letter case, up to a NUL, and without its punctuation. */
export function foldName(name: string): string {
  if (/^[a-z]*$/.test(name)) return name;
  return (name.split('\0', 1)[0] as string)
    .normalize('NFKD')
    .toUpperCase()
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
}
