// A request can run more models than its own: in a tool, wherever that is defined, or as a fallback. Providers keep
// adding such places, so any field named `model` counts, unless it lies in what is known to be the caller's own data.
import { foldName } from './fold-name';
import type { JsonPath } from './json-scanner';

const MOST_MODELS = 20;

const DATA = [
  '(client)?metadata|labels|variables|properties|(input|json|response|output)?schema|inputexamples|function/parameters',
  'function(call|response)|arguments|content/#/(input|from|to)',
];
/** Places are folded names and `#`, between slashes. Some clients send an answer back with the model that wrote it. */
const OWN_DATA = new RegExp(`(^|/)(${DATA.join('|')})/|^messages/#/model$`);
const FALLBACKS = /^(fallbacks|models)$/;

const IMAGE_TOOL = 'an image tool names no model. Give it one, or leave the tool out';
const UNNAMED_FALLBACK = 'its fallbacks are not all named. List each model';
const STORED = 'it runs a stored prompt or an agent, whose models Keyward cannot see';

const placeOf = (path: JsonPath): string =>
  path.map((step) => (typeof step === 'number' ? '#' : foldName(step))).join('/');

/** An object that may have to name a model. */
interface Holder {
  depth: number;
  /** What is wrong if it names none. */
  needs?: string;
  names?: boolean;
}

/** Watches the values of a JSON body, as a scanner meets them. `top` is the folded name of the field that they lie in. */
export class InnerModels {
  readonly named = new Set<unknown>();
  /** Why a model might run that is not among them. It completes a sentence. */
  doubt: string | undefined;
  private readonly open: Holder[] = [];

  closeFrom(depth: number): void {
    for (let holder = this.open.at(-1); holder && holder.depth >= depth; holder = this.open.at(-1)) {
      if (!holder.names) this.doubt ??= holder.needs;
      this.open.pop();
    }
  }

  wants(path: JsonPath, sign: string, top: string): boolean {
    const depth = path.length;
    this.closeFrom(depth);
    const step = path[depth - 1];
    const parent = path[depth - 2];
    if (depth <= 2 && FALLBACKS.test(top)) {
      if (depth === 2 && sign !== '{') return true;
      if (depth === 2) this.open.push({ depth, needs: UNNAMED_FALLBACK });
      else if (sign !== '[' && sign !== 'n') this.doubt ??= UNNAMED_FALLBACK;
      return false;
    }
    if (typeof step !== 'string') {
      if (sign === '{' && typeof parent === 'string' && /tools$/.test(foldName(parent))) this.open.push({ depth });
      return false;
    }
    const name = foldName(step);
    if (sign !== 'n' && (depth === 1 ? name === 'agent' : depth === 2 && top === 'prompt' && name === 'id'))
      this.doubt ??= STORED;
    const isAsked = name === 'model' ? depth > 1 : name === 'type' && this.open.at(-1)?.depth === depth - 1;
    return isAsked && !OWN_DATA.test(placeOf(path));
  }

  found(path: JsonPath, value: unknown): void {
    const step = path[path.length - 1];
    const holder = this.open.findLast(({ depth }) => depth === path.length - 1);
    if (typeof step === 'string' && foldName(step) === 'type') {
      if (holder && typeof value === 'string' && foldName(value) === 'imagegeneration') holder.needs ??= IMAGE_TOOL;
    } else if (this.named.size < MOST_MODELS || this.named.has(value)) {
      this.named.add(value);
      if (holder && step === 'model') holder.names = true;
    } else this.doubt ??= `it names over ${MOST_MODELS} models`;
  }
}
