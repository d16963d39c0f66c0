const FILLER_WORDS = [
  'ollama|lm|studio|lmstudio|llama|cpp|vllm|localai|local|localhost|sk|api|key|token|x+|.',
  'none|null|empty|dummy|fake|test|unused|placeholder|anything|whatever|ignored|na|no|not|needed|required|used',
];
const FILLER = new RegExp(`^(${FILLER_WORDS.join('|')})?$`, 'i');

/** What people store for a server that asks for no key, such as `ollama` or `not-needed`. A short password is none. */
const isPlaceholder = (credential: string): boolean => {
  const words = credential.split(/[ _/-]/);
  return (
    words.length <= 4 &&
    words.filter((word) => word.length === 1).length <= 2 &&
    words.every((word) => FILLER.test(word))
  );
};

/** A credential as it is, inside a JSON string, and inside a URL. The longest come first. */
export function escapedForms(credential: string): string[] {
  const json = JSON.stringify(credential).slice(1, -1);
  const encoded = encodeURIComponent(credential);
  const spellings = [
    credential,
    json,
    json.replaceAll('/', '\\/'),
    json.replace(/[<>&]/g, (sign) => `\\u00${sign.charCodeAt(0).toString(16)}`),
    encoded,
    encoded.replace(/%../g, (escape) => escape.toLowerCase()),
  ];
  return [...new Set(spellings)].sort((one, other) => other.length - one.length);
}

/** How an answer may repeat a credential. */
export const spellingsOf = (credential: string): string[] =>
  isPlaceholder(credential) ? [] : escapedForms(credential);

/** The length stays, so a Content-Length still holds. */
export function blank(text: string, spellings: readonly string[]): string {
  for (const spelling of spellings)
    if (text.includes(spelling)) text = text.replaceAll(spelling, '*'.repeat(spelling.length));
  return text;
}

/** Where the end of the text starts to look like the start of a spelling. */
function doubtfulFrom(text: string, spelling: string): number {
  const first = spelling.charAt(0);
  let at = text.indexOf(first, Math.max(0, text.length - spelling.length + 1));
  while (at >= 0 && !spelling.startsWith(text.slice(at))) at = text.indexOf(first, at + 1);
  return at < 0 ? text.length : at;
}

/** Blanks a credential in text that comes in pieces. It holds back only what could be the start of one. */
export function createBlanker(spellings: readonly string[]): { pass(piece: string): string; end(): string } {
  let held = '';
  return {
    pass(piece) {
      const text = blank(held + piece, spellings);
      const cut = Math.min(text.length, ...spellings.map((spelling) => doubtfulFrom(text, spelling)));
      held = text.slice(cut);
      return text.slice(0, cut);
    },
    end: () => held,
  };
}
