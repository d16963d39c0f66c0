// The command's side of the device flow (RFC 8628).
import { spawn } from 'node:child_process';
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { ignore } from '@/lib/base/async';
import { KeywardError } from '@/lib/base/errors';
import { forRecord } from '@/lib/base/text';
import { MINUTE, SECOND } from '@/lib/base/time';
import type { Server } from './choose-server';
import { readAnswer, refusalIn, retryAfter, send, type Answer } from './http';
import { tell } from './output';
import { serverAddress } from './project-file';
import { checkKey } from './remote';

type Fields = Partial<Record<string, unknown>>;

function post(url: string, form: Record<string, string>): Promise<Answer> {
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
  const body = new URLSearchParams({ client_id: 'keyward', ...form }).toString();
  return send(new URL(url), { method: 'POST', headers, seconds: 30 }, Buffer.from(body));
}

/** Only where a person sits at a desktop. The address has been printed, so a failure does no harm. */
function openInBrowser(page: string): void {
  const { platform, env } = process;
  const hasDesktop = platform === 'darwin' || platform === 'win32' || env.DISPLAY || env.WAYLAND_DISPLAY;
  if (!process.stderr.isTTY || !hasDesktop || env.SSH_CONNECTION) return;
  const opener = platform === 'darwin' ? 'open' : platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(opener, [page], { stdio: 'ignore', detached: true }).on('error', ignore).unref();
}

async function waitForAnswer(url: string, begun: Fields): Promise<Fields> {
  const form = { grant_type: 'urn:ietf:params:oauth:grant-type:device_code', device_code: String(begun.device_code) };
  const deadline = Date.now() + Math.min(Number(begun.expires_in) * SECOND, 30 * MINUTE);
  for (let seconds = Math.max(1, Number(begun.interval) || 5); Date.now() < deadline;) {
    await sleep(seconds * SECOND);
    // The server may be restarted while the person types.
    const answer = await post(`${url}/cli/token`, form).catch(ignore);
    if (!answer || answer.status >= 500) continue;
    // Also from a proxy in front, in whatever shape.
    if (answer.status === 429) {
      seconds = Math.min(60, Math.max(seconds + 5, retryAfter(answer) ?? 0));
      continue;
    }
    const fields = readAnswer<Fields | null>(url, answer) ?? {};
    if (answer.status === 200) return fields;
    if (fields.error === 'access_denied') throw new KeywardError('refused', 'The login was denied. Nothing was saved.');
    if (fields.error === 'expired_token') break;
    if (fields.error === 'slow_down') seconds += 5;
    else if (fields.error !== 'authorization_pending') throw refusalIn(url, answer);
  }
  throw new KeywardError('refused', 'The code has expired. Run "keyward login --browser" again.');
}

/** It sends no key or token, so it may go to an address that only a project file names. */
export async function logInByBrowser(
  { url, onlyFrom }: Server,
  asksForProtected = false,
): Promise<{ key: string; email: string }> {
  const answer = await post(`${url}/cli/device`, {
    machine: os.hostname(),
    ...(asksForProtected && { scope: 'protected' }),
  });
  if (answer.status !== 200) throw refusalIn(url, answer);
  const begun = readAnswer<Fields | null>(url, answer) ?? {};
  const page = serverAddress(begun.verification_uri);
  if (!page || typeof begun.user_code !== 'string' || !/^[A-Z-]{1,20}$/.test(begun.user_code))
    throw new KeywardError('refused', `${url} did not answer as Keyward does. Check the address.`);
  // A stranger's server could pass on the real one's code and page, and keep the key that is approved there.
  if (onlyFrom && new URL(page).origin !== new URL(url).origin)
    throw new KeywardError(
      'refused',
      `${onlyFrom} names ${url}, which sends you to another server, ${new URL(page).origin}. Name the one that you trust with --url.`,
    );
  if (onlyFrom) tell(`${onlyFrom} names the server ${url}. Go on only if that is your team’s.\n`);
  tell(`In a browser on any machine, open\n\n  ${page}\n\nand type the code\n\n  ${begun.user_code}\n`);
  if (!onlyFrom) openInBrowser(page);
  const { access_token: key, email } = await waitForAnswer(url, begun);
  return { key: checkKey(String(key), 'The server’s answer'), email: forRecord(String(email), 254) };
}
