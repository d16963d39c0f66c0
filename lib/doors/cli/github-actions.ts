import fs from 'node:fs';
import { KeywardError } from '@/lib/base/errors';
import { standsEverywhere } from '@/lib/base/text';
import { readAnswer, send } from './http';
import { allTold, tell } from './output';

export const inGitHubActions = (): boolean => process.env.GITHUB_ACTIONS === 'true';

/** A file would only keep the values. */
export const masksInJobLog = (): boolean => inGitHubActions() && !fs.fstatSync(2).isFile();

/**
 * Asks the runner to hide these in the job's log, which it matches line by line. It reads its commands on both streams,
 * and standard output may be a result that is being kept.
 */
export async function maskInJobLog(plaintexts: string[]): Promise<void> {
  if (!masksInJobLog()) return;
  const all = plaintexts.flatMap((text) => text.split(/[\r\n]/).map((line) => line.trim()));
  const lines = new Set(all.filter((line) => !standsEverywhere(line)));
  if (lines.size > 0) tell([...lines].map((line) => `::add-mask::${line.replaceAll('%', '%25')}`).join('\n'));
  await allTold();
}

/** The job's signed token, or nothing if this is no job that may have one. */
export async function askGitHub(audience: string): Promise<string | undefined> {
  const { ACTIONS_ID_TOKEN_REQUEST_URL: address = '', ACTIONS_ID_TOKEN_REQUEST_TOKEN: bearer } = process.env;
  const url = URL.parse(address);
  if (!url || !bearer) return undefined;
  url.search += `${url.search && '&'}audience=${encodeURIComponent(audience)}`;
  const answer = await send(url, { headers: { Authorization: `Bearer ${bearer}`, Accept: 'application/json' } });
  const token = answer.status === 200 && readAnswer<{ value?: unknown } | null>(url.origin, answer)?.value;
  if (typeof token === 'string') return token;
  throw new KeywardError('unavailable', `GitHub answered ${answer.status} when asked for the job’s token. Try again.`);
}
