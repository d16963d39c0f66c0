import { hmacText } from './crypto/hash';
import type { AuditLine, AuditRecord } from './schemas/audit';
import { sentenceOf } from './sentence';

export const SECRET_PREFIX = 'whsec_';
const UNSEEN = '\u200b';
/** Slack refuses a block of over 3,000 characters, and an escape takes five. */
const LONGEST_SENTENCE = 590;

/**
 * Slack asks for the three escapes. The breaks are for what it, Mattermost and Discord find in text by themselves:
 * mentions, addresses, and Markdown's links and images.
 */
export function asChatText(text: string): string {
  const escapes: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
  const cut = text.length > LONGEST_SENTENCE ? `${text.slice(0, LONGEST_SENTENCE).toWellFormed()}…` : text;
  return cut
    .replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ')
    .replace(/[&<>]/g, (sign) => escapes[sign] ?? '')
    .replace(
      /(?<![a-z\d])[@#~]|@(?=here|channel|everyone|all)|:(?=\/\/)|\](?=[([])|www(?=\.)|\.(?=[a-z]+\/)/gi,
      `$&${UNSEEN}`,
    );
}

function sentenceText(record: AuditLine): string {
  const { who, did, what, remark } = sentenceOf(record);
  const end = record.outcome === 'success' ? '' : `, which ${record.outcome === 'refused' ? 'was refused' : 'failed'}`;
  return `${[who, did, what].filter(Boolean).join(' ')}${end}${remark && ` (${remark})`}.`;
}

export function bodyOf(
  format: 'standard' | 'slack',
  record: AuditRecord,
  checkpoint: string,
  wording?: AuditLine['wording'],
): string {
  if (format === 'standard')
    return JSON.stringify({ type: record.action, timestamp: record.at, data: record, checkpoint });
  const text = asChatText(sentenceText({ ...record, wording }));
  const plain = (words: string): object => ({ type: 'plain_text', text: words, emoji: false });
  const blocks = [
    { type: 'section', text: plain(text) },
    { type: 'context', elements: [plain(checkpoint)] },
  ];
  return JSON.stringify({ text, blocks, mrkdwn: false, unfurl_links: false, unfurl_media: false });
}

/** As the Standard Webhooks specification has them. */
export function signatureHeaders(secret: string, id: string, body: string): Record<string, string> {
  const time = String(Math.floor(Date.now() / 1000));
  const signature = hmacText(
    Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64'),
    `${id}.${time}.${body}`,
    'base64',
  );
  return { 'webhook-id': id, 'webhook-timestamp': time, 'webhook-signature': `v1,${signature}` };
}
