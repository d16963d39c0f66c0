import { expect, test } from 'vitest';
import { describeCause, explainToOperator } from './errors';

test('a driver’s message of several lines is described on one, without the credentials of a URL', () => {
  const cause = 'pool timeout for mysql://keyward:hunter2@db/keyward\r\n\t(active=0 idle=0)';
  const error = Object.assign(new Error('Raw query failed'), { meta: { driverAdapterError: { cause: { cause } } } });
  expect(describeCause(error)).toBe('pool timeout for mysql://db/keyward (active=0 idle=0)');
});

test('a command has no log to point to, so it tells the cause of an unexpected error', () => {
  const error = new Error('ENOSPC: no space left on device, write');
  expect(explainToOperator(error)).toBe('Keyward failed: ENOSPC: no space left on device, write.');
});
