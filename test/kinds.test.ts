import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const { options } = ts.parseJsonConfigFileContent(JSON.parse(fs.readFileSync('tsconfig.json', 'utf8')), ts.sys, '.');
const parsed = new Map();

/** The type checker's errors in `checked`, once a text has been taken out of `file`. */
function errorsWithout(file, forgotten, checked) {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, version) => {
    if (path.resolve(name) === path.resolve(file))
      return ts.createSourceFile(name, fs.readFileSync(file, 'utf8').replace(forgotten, ''), version);
    return parsed.get(name) ?? parsed.set(name, getSourceFile(name, version)).get(name);
  };
  const program = ts.createProgram(
    ['lib/operations/kinds.ts', checked],
    { ...options, incremental: false, plugins: [] },
    host,
  );
  const errors = program.getSemanticDiagnostics(program.getSourceFile(checked));
  return errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ')).join(' ');
}

const UPSTREAMS = 'lib/operations/upstreams/kind.ts';
const MARKS = 'lib/store/db/generated/marks.ts';

test.for([
  ['nothing', UPSTREAMS, '', UPSTREAMS, /^$/],
  [
    'its line in the registry',
    'lib/operations/kinds.ts',
    '  upstreams: upstreamsKind,\n',
    'lib/operations/kinds.ts',
    /"upstream"/,
  ],
  ['a table', UPSTREAMS, 'tokenHold: {},', UPSTREAMS, /'tokenHold' is missing/],
  [
    'how to name a row that does not decrypt',
    UPSTREAMS,
    /async describe[^]*?\n {6}\},/,
    UPSTREAMS,
    /'describe' is missing/,
  ],
  ['its concerns', UPSTREAMS, 'concerns: [],', UPSTREAMS, /'concerns' is missing/],
  ['what a client’s changes mean for it', UPSTREAMS, /client: \{ before.*/, UPSTREAMS, /'client' is missing/],
  [
    'the words of an action',
    UPSTREAMS,
    /'upstream.delete'.*/,
    'lib/operations/upstreams/change-upstream.ts',
    /upstream.delete/,
  ],
  ['the mark of an envelope', MARKS, /"upstream": \{[^}]*\}/, 'lib/store/db/models.ts', /'upstream' is missing/],
  ['the mark of a signature', MARKS, /"trust": \{[^}]*\},/, 'lib/store/db/models.ts', /'trust' is missing/],
])('the type checker knows of a kind that forgets %s', ([, file, forgotten, checked, error]) => {
  expect(errorsWithout(file, forgotten, checked)).toMatch(error);
});
