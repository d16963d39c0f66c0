import { KeywardError } from '@/lib/base/errors';
import { readText } from '@/lib/base/files';
import { MINUTE } from '@/lib/base/time';
import type { ShortKeyRecord } from '@/lib/pure/schemas/trusts';
import { askGitHub, inGitHubActions, maskInJobLog } from './github-actions';
import { readAnswer, refusalIn, send } from './http';

export interface TrustFlags {
  trust?: string;
  jwtFile?: string;
  audience?: string;
}

/** So that a wrong path sends no other file to the server. */
function checkToken(text: string, origin: string): string {
  if (/^[\w-]+\.[\w-]+\.[\w-]*$/.test(text.trim())) return text.trim();
  throw new KeywardError(
    'invalid_input',
    `${origin} does not hold a signed token, which is three parts with dots between.`,
  );
}

/** Read anew for each login, since Kubernetes replaces the file and GitHub's tokens last minutes. */
async function findToken(server: string, { jwtFile, audience = server }: TrustFlags): Promise<string> {
  if (jwtFile) return checkToken(readText(jwtFile), jwtFile);
  if (process.env.KEYWARD_ID_TOKEN) return checkToken(process.env.KEYWARD_ID_TOKEN, 'KEYWARD_ID_TOKEN');
  const token = await askGitHub(audience);
  if (token) return token;
  throw new KeywardError(
    'usage',
    inGitHubActions()
      ? 'This job may not ask for a token. Give it "id-token: write" under permissions.'
      : '--trust needs a signed token. Give --jwt-file, or set KEYWARD_ID_TOKEN.',
  );
}

/** Returns a function that gives a key with at least a minute left, or with `anew` a new one. */
export function keysOfTrust(server: string, flags: TrustFlags): (anew?: boolean) => Promise<string> {
  let held: { key: string; renewAt: number } | undefined;
  return async (anew) => {
    if (held && !anew && Date.now() < held.renewAt) return held.key;
    const body = Buffer.from(JSON.stringify({ trust: flags.trust, jwt: await findToken(server, flags) }));
    const headers = { 'Content-Type': 'application/json' };
    const answer = await send(new URL(`${server}/api/v1/login`), { method: 'POST', headers }, body);
    if (answer.status !== 200) throw refusalIn(server, answer);
    const { key, expiresAt } = readAnswer<ShortKeyRecord>(server, answer);
    await maskInJobLog([key]);
    // By the server's clock, which need not agree with this one.
    const life = Date.parse(expiresAt) - (Date.parse(answer.headers.date ?? '') || Date.now());
    held = { key, renewAt: Date.now() + life - MINUTE };
    return key;
  };
}
