import { TrieRouter } from 'hono/router/trie-router';
import { KeywardError } from '@/lib/base/errors';
import type { Exchange, Reply } from './exchange';

/** It decodes them when it is called, so that a bad key is refused before a bad path. */
type Params = () => Record<string, string>;

interface Handler {
  pattern: string;
  serve: (exchange: Exchange, params: Params) => Reply | Promise<Reply>;
}

interface Router {
  /** A pattern has `{name}` for a parameter, and may end in `*`. */
  add: (method: string, pattern: string, serve: Handler['serve']) => void;
  find: (method: string, path: string) => (Handler & { params: Params }) | undefined;
}

function decoded(params: Record<string, string>): Record<string, string> {
  try {
    return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, decodeURIComponent(value)]));
  } catch {
    throw new KeywardError('invalid_input', 'The path is not properly percent-encoded.');
  }
}

/** A GET with no parameter is looked up whole, since the trie would take a twentieth of a key check. */
export function createRouter(): Router {
  const trie = new TrieRouter<Handler>();
  const plain = new Map<string, Handler & { params: Params }>();
  return {
    add(method, pattern, serve) {
      trie.add(method.toUpperCase(), pattern.replace(/\{(\w+)\}/g, ':$1'), { pattern, serve });
      if (method === 'get' && !/[{*]/.test(pattern)) plain.set(pattern, { pattern, serve, params: () => ({}) });
    },
    find(method, path) {
      const whole = method === 'GET' && plain.get(path);
      if (whole) return whole;
      const [[handler, params] = []] = trie.match(method, path)[0];
      return handler && { ...handler, params: () => decoded(params as Record<string, string>) };
    },
  };
}
