import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyValue } from '@/test/support/arbitraries';
import { temporaryFile } from '@/test/support/clean-up';
import { found, refusalOf } from '@/test/support/read-file';
import { hasProgram } from '@/test/support/tools';

/** Loads a file, and writes it again as Java does, with each value's UTF-8 in hex beside it. */
const JAVA = `import java.io.*; import java.util.*; import static java.nio.charset.StandardCharsets.UTF_8;
class Again { public static void main(String[] args) throws IOException {
  Properties all = new Properties();
  all.load(new InputStreamReader(System.in, UTF_8));
  for (String name : all.stringPropertyNames())
    all.setProperty("hex." + name, HexFormat.of().formatHex(all.getProperty(name).getBytes(UTF_8)));
  all.store(System.out, null);
} }`;

test.runIf(hasProgram('javac'))('a file reads as Java loads it, and so does what Java stores', () => {
  const piece = fc.constantFrom(...'a =:#!"\'\té', '\\\\', '\\n', '\\t', '\\q', '\\ ', '\\u00e9', '\\\n  a', '\\\n#');
  const escaped = (value) => value.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const rest = fc.oneof(fc.string({ unit: piece, maxLength: 6 }), anyValue.map(escaped));
  const lines = fc.sample(
    fc.tuple(fc.constantFrom('', ' ', '# a \\\n'), fc.constantFrom('=', ':', ' ', ' = '), rest),
    1000,
  );
  const input = lines.map(([before, separator, value], index) => `${before}v${index}${separator}${value}\n`).join('');
  const stored = found(execFileSync('java', [temporaryFile(JAVA, 'Again.java')], { input }), {
    format: 'properties',
  }).values;
  const byJava = Object.fromEntries(
    lines.map((_, index) => [`v${index}`, Buffer.from(stored[`hex.v${index}`], 'hex').toString()]),
  );
  expect(found(input, { format: 'properties' }).values).toEqual(byJava);
  expect(stored).toMatchObject(byJava);
});

test.each([
  ['#Tue Jan 05 10:00:00 UTC 2027\nurl=a\\:b\n', { url: 'a:b' }],
  ['db.url: a\\:b\n', { 'db.url': 'a:b' }],
  ['db.hosts = a,\\\n    b\n', { 'db.hosts': 'a,b' }],
])('%j is known for Java’s without its file name', (text, values) => {
  expect(found(text)).toEqual({ source: 'a Java .properties file', values, warnings: [] });
});

test.each([
  ['PASS=a\\=b\n', { PASS: 'a\\=b' }],
  ["APP='\ndb.url=a\\:b\n'\n", { APP: '\ndb.url=a\\:b\n' }],
  ['app.properties: |\n  db.url=a\\:b\n  b=c\n', { 'app.properties': 'db.url=a\\:b\nb=c\n' }],
])('%j is not taken for Java’s', (text, values) => {
  expect(found(text).values).toEqual(values);
});

test('what Java reads otherwise than people expect is told, and a stray line is refused', () => {
  const format = 'properties';
  expect(found('a=C:\\dir\nb="x"\nc=x \nd=${e}', { format }).warnings).toEqual(
    [/^a:1.*backslash/, /^b:2.*quotes/, /^c:3.*space/, /^d:4.*fill it in/].map((text) => expect.stringMatching(text)),
  );
  expect(refusalOf('a=1\nhunter2\n', { format })).toMatch(/line 2: it is not name=value/);
  expect(refusalOf('a=C:\\users\n', { format })).toMatch(/line 1: \\u needs four hex digits/);
});
