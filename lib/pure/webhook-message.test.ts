import fc from 'fast-check';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { asChatText, bodyOf, signatureHeaders } from './webhook-message';

const LIVE = /[<>\n]|&(?!amp;|lt;|gt;)|@(here|channel|everyone|all)|(^|\s)[@#]\w|:\/\/|\]\(|www\./i;

test('no label can mention anyone or make a link', () => {
  const piece = fc.constantFrom(
    '<!channel>',
    '<@U1>',
    '@here',
    'x@everyone',
    ' @bob',
    '<https://e.example|ok>',
    '[ok](',
    'www.',
    '&lt;',
    '\n',
    ':',
    '//',
    '🔑',
  );
  const labels = fc
    .array(fc.oneof(piece, fc.string()), { maxLength: 200, size: 'max' })
    .map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(labels, (label) => {
      const text = asChatText(label);
      expect(text).not.toMatch(LIVE);
      expect([text.length <= 3000, text.isWellFormed()]).toEqual([true, true]);
    }),
    { seed: 18 },
  );
  expect(asChatText('ada@example.com read app/DB.URL')).toBe('ada@example.com read app/DB.URL');
});

test('a Slack message is the event’s sentence', () => {
  const record = {
    actor: 'key:1',
    actorName: '<!channel>',
    action: 'secret.read',
    target: 'secret:app/A',
    targetName: null,
    outcome: 'refused',
    details: { reason: 'forbidden' },
  };
  const { text, blocks, mrkdwn } = JSON.parse(bodyOf('slack', record, 'keyward-audit:1:ab', ['read', 'read']));
  expect([text, mrkdwn]).toEqual([
    'The key “&lt;!channel&gt;” tried to read app/A, which was refused (forbidden).',
    false,
  ]);
  expect([blocks[0].text, blocks[1].elements[0]]).toMatchObject([
    { type: 'plain_text', text },
    { text: 'keyward-audit:1:ab' },
  ]);
});

test('the specification’s library accepts the signature of any body, and of no other', () => {
  const secrets = fc
    .uint8Array({ minLength: 32, maxLength: 32 })
    .map((bytes) => `whsec_${Buffer.from(bytes).toString('base64')}`);
  fc.assert(
    fc.property(secrets, fc.string({ unit: 'grapheme' }), (secret, text) => {
      const body = JSON.stringify({ text });
      const headers = signatureHeaders(secret, 'msg_1', body);
      expect(new Webhook(secret).verify(body, headers)).toEqual({ text });
      expect(() => new Webhook(secret).verify(`${body} `, headers)).toThrow('signature');
    }),
    { seed: 18 },
  );
});
