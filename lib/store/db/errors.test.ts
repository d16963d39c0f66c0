import { expect, test } from 'vitest';
import { describeCause, explainToOperator } from './errors';

test('a driver’s message of several lines is described on one, without the credentials of a URL', () => {
  const error = new Error('Invalid invocation:\r\n\r\nno answer from mysql://keyward:hunter2@db/keyward\t(active=0)\n');
  expect(describeCause(error)).toBe('no answer from mysql://db/keyward (active=0)');
});

test('a command has no log to point to, so it tells the cause of an unexpected error', () => {
  const error = new Error('ENOSPC: no space left on device, write');
  expect(explainToOperator(error)).toBe('Keyward failed: ENOSPC: no space left on device, write.');
});
