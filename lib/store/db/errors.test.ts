import { expect, test } from 'vitest';
import { describeCause, explainToOperator, toKeywardError } from './errors';

test('a driver’s message of several lines is described on one, without the credentials of a URL', () => {
  const error = new Error('Invalid invocation:\r\n\r\nno answer from mysql://keyward:hunter2@db/keyward\t(active=0)\n');
  expect(describeCause(error)).toBe('no answer from mysql://db/keyward (active=0)');
});

test('a command has no log to point to, so it tells the cause of an unexpected error', () => {
  const error = new Error('ENOSPC: no space left on device, write');
  expect(explainToOperator(error)).toBe('Keyward failed: ENOSPC: no space left on device, write.');
});

test.each(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'ENETUNREACH', 'CERT_HAS_EXPIRED'])(
  'a driver’s %s is an outage, and no fault of the server',
  (code) => {
    expect(toKeywardError(Object.assign(new Error(code), { code })).status).toBe(503);
  },
);
