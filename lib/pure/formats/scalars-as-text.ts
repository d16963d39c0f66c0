/** An escape, a quote, or what may be a number or a boolean. No part of it looks far ahead, so long strings cost no stack. */
const SIGNS = /\\.|"|-?\d[\d.eE+-]*|true|false/g;

/** Like `JSON.parse`, but each number and boolean is the text that was written: 1.10 and a long id keep their digits. */
export function parseScalarsAsText(json: string): unknown {
  JSON.parse(json);
  let inString = false;
  return JSON.parse(
    json.replace(SIGNS, (sign) => {
      if (sign === '"') inString = !inString;
      return inString || sign === '"' ? sign : `"${sign}"`;
    }),
  );
}
