// Counts work instead of timing it, so that the result is the same on any machine and under any load.
import { Session } from 'node:inspector/promises';
import { parseRegExpLiteral } from '@eslint-community/regexpp';

const { exec } = RegExp.prototype;
let steps = 0;

/** A matcher is `(text, at, rest) => boolean`. It tries what a backtracking engine tries, in the same order. */
function compile(node, flags) {
  if (node.type === 'Assertion' && node.kind === 'lookahead') {
    const inner = alternatives(node, flags);
    return (text, at, rest) => inner(text, at, () => true) !== node.negate && rest(at);
  }
  if (node.alternatives && node.type !== 'Assertion') return alternatives(node, flags);
  if (node.type === 'Quantifier') return repetition(node, flags);
  const atom = new RegExp(node.raw, flags);
  return (text, at, rest) => {
    steps++;
    atom.lastIndex = at;
    return exec.call(atom, text) !== null && rest(atom.lastIndex);
  };
}

function alternatives(node, flags) {
  const sequences = node.alternatives.map(({ elements }) =>
    elements
      .map((element) => compile(element, flags))
      .reduceRight(
        (later, first) => (text, at, rest) => first(text, at, (next) => later(text, next, rest)),
        (_text, at, rest) => rest(at),
      ),
  );
  return (text, at, rest) => sequences.some((sequence) => sequence(text, at, rest));
}

function repetition({ element, min, max, greedy }, flags) {
  const once = compile(element, flags);
  if (!element.alternatives) {
    return (text, at, rest) => {
      const ends = [at];
      const restFrom = (end) => ++steps && rest(end);
      do if (!greedy && ends.length > min && restFrom(ends.at(-1))) return true;
      while (ends.length <= max && once(text, ends.at(-1), (next) => ends.push(next)));
      return greedy && ends.slice(min).reverse().some(restFrom);
    };
  }
  return function repeat(text, at, rest, count = 0) {
    const more = () => count < max && once(text, at, (next) => next > at && repeat(text, next, rest, count + 1));
    const stop = () => count >= min && rest(at);
    return greedy ? more() || stop() : stop() || more();
  };
}

const matchers = new Map();

function countingExec(text) {
  const key = String(this);
  RegExp.prototype.exec = exec;
  if (!matchers.has(key))
    matchers.set(key, alternatives(parseRegExpLiteral(this).pattern, `${this.flags.replace(/[gy]/g, '')}y`));
  const match = matchers.get(key);
  let at = this.global || this.sticky ? this.lastIndex : 0;
  while (!match(String(text), at, () => true) && !this.sticky && at < text.length) at++;
  RegExp.prototype.exec = countingExec;
  return exec.call(this, text);
}

const scanned = (text, found, from = 0) => (found < 0 ? text.length : found) - from;
/** The methods whose loop is inside the engine, each with the characters or items that a call has passed over. */
const SCANS = [
  [String.prototype, 'indexOf', (text, found, [, from]) => scanned(text, found, from)],
  ...['includes', 'split', 'replaceAll', 'toLowerCase'].map((name) => [String.prototype, name, (text) => text.length]),
  [String.prototype, 'trim', (text, result) => text.length - result.length],
  [Array.prototype, 'join', (_items, result) => result.length],
];

function countingBuiltIns(work) {
  const originals = SCANS.map(([owner, name, cost]) => {
    const original = owner[name];
    owner[name] = function (...given) {
      const result = original.apply(this, given);
      steps += Math.max(0, cost(this, result, given));
      return result;
    };
    return original;
  });
  RegExp.prototype.exec = countingExec;
  try {
    work();
  } finally {
    RegExp.prototype.exec = exec;
    SCANS.forEach(([owner, name], index) => (owner[name] = originals[index]));
  }
}

/**
 * Returns a function that counts what `work` does: the blocks that it runs in files which match `code`, the steps of its
 * regular expressions, and what its string methods scan. V8 counts blocks only in code that is loaded after this call.
 */
export async function startCountingWork(code) {
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  return async (work) => {
    steps = 0;
    countingBuiltIns(work);
    const { result } = await session.post('Profiler.takePreciseCoverage');
    const ranges = result
      .filter(({ url }) => code.test(url))
      .flatMap(({ functions }) => functions.flatMap((f) => f.ranges));
    return ranges.reduce((sum, { count }) => sum + count, steps);
  };
}
