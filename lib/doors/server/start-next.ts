import fs from 'node:fs';
import { Server } from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import type createNext from 'next';
import { ignore } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import type { Log } from '@/lib/base/log';
import { forRecord } from '@/lib/base/text';
import type { Exchange } from '@/lib/doors/api/exchange';
import { describeCause } from '@/lib/store/db/errors';

/** Set by `npm run dev`: serve the pages from source, and reload them when they change. */
export const projectDir = process.env.KEYWARD_PROJECT_DIR;
export const packageDir = projectDir ?? path.resolve(import.meta.dirname, '..');
/** The built pages, with those files of Next and React that serve them. */
const dir = projectDir ?? path.join(packageDir, '.next', 'standalone');
const builtWith = path.join(dir, '.next', 'required-server-files.json');

type Handle = (exchange: Exchange) => Promise<void>;

/** Next prints whole errors, which can quote a request's body, and lines that would spoil a JSON log. */
function routeConsoleTo(log: Log): void {
  function report(...parts: unknown[]): void {
    const error = parts.find((part) => part instanceof Error);
    const cause = error
      ? describeCause(error)
      : forRecord(parts.filter((part) => typeof part === 'string').join(' '), 300);
    log.warn({ cause }, 'The dashboard could not serve a request.');
  }
  Object.assign(console, { log: ignore, warn: report, error: report });
}

async function startNext(server: Server): Promise<Handle> {
  Object.assign(process.env, { NODE_ENV: projectDir ? 'development' : 'production', NEXT_TELEMETRY_DISABLED: '1' });
  // Next sends an action that a page does not have on to localhost:3000, with its cookie and body. This origin is nowhere.
  process.env.__NEXT_PRIVATE_ORIGIN = 'nowhere://keyward';
  if (!projectDir) {
    const { config } = JSON.parse(fs.readFileSync(builtWith, 'utf8')) as { config: unknown };
    // As in Next's own server.js. Reading next.config.mjs would need its compiler.
    process.env.__NEXT_PRIVATE_STANDALONE_CONFIG = JSON.stringify(config);
  }
  const next = createRequire(path.join(dir, 'package.json'))('next') as typeof createNext;
  // Next takes every request with an Upgrade header from the server that it is given, and leaves it unanswered.
  const app = next({ dir, dev: Boolean(projectDir), httpServer: projectDir ? server : new Server() });
  await app.prepare();
  // Either would override publicUrl inside next-auth.
  delete process.env.AUTH_URL;
  delete process.env.NEXTAUTH_URL;
  const handle = app.getRequestHandler();
  return ({ incoming, outgoing }) => handle(incoming, outgoing);
}

/** The first request loads Next, so a server whose dashboard nobody opens never takes its memory. */
export function nextOnDemand(server: Server, log: Log): Handle {
  if (!projectDir && !fs.existsSync(builtWith))
    throw new KeywardError('refused', 'The dashboard has not been built. Run "npm start", which builds it.');
  if (!projectDir) routeConsoleTo(log);
  let starting: Promise<Handle> | undefined;
  return async (exchange) => {
    starting ??= startNext(server).catch((error: unknown) => {
      starting = undefined;
      throw error;
    });
    return (await starting)(exchange);
  };
}
