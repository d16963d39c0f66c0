// Servers differ on what a form may look like, and a caller could show Keyward one model and the upstream another.
// A library would pick one reading. This takes only the plain shape that all read alike, and doubts any other.
import type { BodyFacts, BodyReader } from './body-facts';
import { foldName } from './fold-name';
import { BLOB_BYTES, estimateTokens } from './usage';

const ODD = 'the form is written in a way that servers read differently';
const MOST = { parts: 1000, kept: 4096 };

const FORM_TYPE =
  /^multipart\/form-data(?:; ?charset=utf-8)?; ?boundary=("?)([\w'+./:=?-]{1,70})\1(?:; ?charset=utf-8)?$/i;
const DISPOSITION =
  /^content-disposition: ?form-data; ?name=("?)([\w.[\]-]+)\1((?:; ?filename\*?=(?:"[^"\\]*"|[\w.%'*+=?~-]+))*)$/i;
const OTHER_HEADER =
  /^(content-type: ?[\w.+/-]+(; ?[\w-]+=[\w.-]+)*|content-length: ?\d+|content-transfer-encoding: ?(binary|[78]bit))$/i;

/** `start` is how a part begins, after its boundary. */
function readPart(start: string): { name: string; isFile: boolean; isPlain: boolean; value: string } | undefined {
  const [, head, value = ''] = /^\r\n((?:[^\r\n]+\r\n)+)\r\n(.*)$/s.exec(start) ?? [];
  const [disposition, ...others] =
    head
      ?.trimEnd()
      .split('\r\n')
      .filter((line) => !OTHER_HEADER.test(line)) ?? [];
  const [, , name, file = ''] = DISPOSITION.exec(disposition ?? '') ?? [];
  if (!name || others.length > 0 || /\bname\*?\s*=/i.test(file)) return undefined;
  return { name, isFile: file !== '', isPlain: !/charset=(?!utf-8)/i.test(head ?? ''), value: value.slice(0, -2) };
}

/** Nothing if the body is not said to be a form. */
export function createFormReader(contentType: string): BodyReader | undefined {
  if (!/^\s*multipart\//i.test(contentType)) return undefined;
  const boundary = FORM_TYPE.exec(contentType)?.[2];
  const delimiter = `--${boundary}`;
  const facts: BodyFacts = { isForm: true, fields: {}, innerModels: new Set(), estimatedTokens: 0 };
  let isOdd = !boundary || /boundary=/i.test(boundary);
  let rest = '';
  let parts = 0;
  let part = { start: '', end: '', size: 0 };

  function take(text: string): void {
    part.start += text.slice(0, Math.max(0, MOST.kept - part.size));
    part.end = (part.end + text.slice(-2)).slice(-2);
    part.size += text.length;
  }

  function endPart(): void {
    const { start, end, size } = part;
    part = { start: '', end: '', size: 0 };
    if (parts++ === 0) return void (isOdd ||= !/^(\r\n)?$/.test(start));
    const read = end === '\r\n' && parts <= MOST.parts ? readPart(start) : undefined;
    if (!read) return void (isOdd = true);
    facts.estimatedTokens += estimateTokens(
      read.isFile ? Math.min(size, BLOB_BYTES) : size - start.length + read.value.length,
    );
    const folded = foldName(read.name);
    if (/^(models|fallbacks)/.test(folded)) isOdd = true;
    if (folded !== 'model') return;
    isOdd ||= read.isFile || !read.isPlain || size > MOST.kept;
    (facts.fields.model ??= []).push({ value: read.value, start: 0, end: 0, spelling: read.name });
  }

  return {
    feed(piece) {
      if (isOdd) return;
      const texts = (rest + piece).split(delimiter, MOST.parts + 2);
      const last = texts.pop() as string;
      for (const text of texts) {
        take(text);
        endPart();
      }
      // A boundary may begin in one piece and end in the next.
      rest = last.slice(1 - delimiter.length);
      take(last.slice(0, last.length - rest.length));
    },
    facts() {
      take(rest);
      return isOdd || parts === 0 || !/^--(\r\n)?$/.test(part.start) ? { ...facts, doubt: ODD } : facts;
    },
  };
}
