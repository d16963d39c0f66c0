import { badLine, type BadLine } from './refusals';

/** How each tool's ciphertext starts, and the command that opens it. */
const TOOLS: [tool: string, mark: RegExp, command: string][] = [
  ['sops', /ENC\[AES256_GCM,data:/, 'sops decrypt FILE'],
  ['dotenvx', /encrypted:(B[A-Za-z0-9+/]{3}|[A-Za-z0-9+/]{12})/, 'dotenvx decrypt --stdout'],
  ['Ansible Vault', /\$ANSIBLE_VAULT;\d/, 'ansible-vault view FILE'],
];

/** The refusal for the first ciphertext in `text`. `lineOf` gives the line of an offset, or nothing to pass it over. */
export function refuseCiphertext(text: string, lineOf: (offset: number) => number | undefined): BadLine | undefined {
  for (const [tool, mark, command] of TOOLS) {
    const found = text.search(mark);
    const line = found < 0 ? undefined : lineOf(found);
    if (line) return badLine(line, `it is encrypted by ${tool}. Decrypt the file first, as with "${command}"`);
  }
  return undefined;
}
