import { LIMITS } from '@/lib/pure/schemas/limits';
import type { BodyFacts } from './body-facts';
import { foldName } from './fold-name';

/** A request as the upstream will see it. */
export interface Asked {
  method: string;
  /** Decoded, with the path of the base URL. */
  path: string;
  query: string;
  compressed: boolean;
  /** Missing if there is no body. */
  facts?: BodyFacts;
}

export interface Told {
  /** The call's own, or in doubt the likeliest. */
  model?: string;
  /** Any others that it may run. */
  others?: string[];
  /** Why the upstream might run another. It completes a sentence. */
  doubt?: string;
}

export const COMPRESSED = 'the body is compressed. Send it without a Content-Encoding';
export const BATCH = 'the request is a batch. Send each of its requests by itself';
export const NOT_JSON = 'the body is not one JSON object in UTF-8';

/** Gemini's `models/NAME:verb`, and the one segment by which Azure, Bedrock and tuned models go. */
function modelsInPath(path: string): string[] {
  const segments = /model|deployments|engines/i.test(path) ? path.split('/') : [];
  return segments.flatMap((segment, at) => {
    const rest = segments.slice(at + 1);
    if (!rest[0] || !/^(models?|deployments|engines|tunedmodels)(;|$)/i.test(segment)) return [];
    if (/^tuned/i.test(segment)) return `${segment}/${rest[0].replace(/:\w+$/, '')}`;
    return /^models/i.test(segment) ? rest.join('/').replace(/:\w+$/, '') : rest[0];
  });
}

function modelsInQuery(query: string): string[] {
  const parameters = [...new URLSearchParams(query.replaceAll(';', '&'))];
  return parameters.filter(([name]) => /^models?$/.test(foldName(name))).map(([, value]) => value);
}

/** Gemini's `batchEmbedContents` is none: it runs the model in its path, and answers at once. */
export function isBatch({ path, facts }: Asked): boolean {
  if (path.endsWith(':batchEmbedContents')) return false;
  return /[/:](async)?batch/i.test(path) || Boolean(facts?.listsRequests);
}

function doubtAboutBody(asked: Asked): string | undefined {
  const { facts } = asked;
  if (asked.compressed) return COMPRESSED;
  if (isBatch(asked)) return BATCH;
  if (!facts) return undefined;
  if (facts.opensAt === undefined && !facts.isForm) return NOT_JSON;
  const { model = [] } = facts.fields;
  if (model.length > 1) return 'the request has more than one field "model"';
  return model.some(({ spelling }) => spelling !== 'model') ? 'the field is not spelled "model"' : facts.doubt;
}

const isPlainWord = (model: unknown): model is string =>
  typeof model === 'string' &&
  model.length <= LIMITS.modelLength &&
  /^[\w.:/@+=~-]+$/.test(model) &&
  !model.includes('..');

/** Every model that any place of the request names, since servers differ on which place wins. */
export function tellModel(asked: Asked): Told {
  const { facts, method } = asked;
  const inPath = modelsInPath(asked.path);
  // Azure's clients may send an empty model beside the deployment.
  const inBody = facts?.fields.model?.map(({ value }) => value).filter((value) => value !== '' && value !== null) ?? [];
  // The query and the body of a GET are read by some servers and not by others, so neither can be the only naming.
  const [first] = [...inPath, ...(method === 'GET' || method === 'HEAD' ? [] : inBody)];
  const model = typeof first === 'string' && first ? first : undefined;
  const doubt = doubtAboutBody(asked);
  if (doubt) return { model, doubt };
  if (!model) return { doubt: 'the request names no model' };
  const named = [
    ...inPath,
    ...inBody,
    ...(asked.query ? modelsInQuery(asked.query) : []),
    ...(facts?.innerModels ?? []),
  ];
  if (!named.every(isPlainWord)) return { model, doubt: 'a model’s name is not one plain word' };
  // In a body, Gemini writes `models/` before the name that its paths have.
  const all = new Set(named.map((one) => (inPath.length > 0 && one !== model ? one.replace(/^models\//, '') : one)));
  all.delete(model);
  return all.size > 0 ? { model, others: [...all] } : { model };
}
