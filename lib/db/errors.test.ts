import { expect, test } from 'vitest';
import { describeCause } from './errors';

test('a driver’s message of several lines is described on one, without the credentials of a URL', () => {
  const cause = 'pool timeout for mysql://keyward:hunter2@db/keyward\r\n\t(active=0 idle=0)';
  const error = Object.assign(new Error('Raw query failed'), { meta: { driverAdapterError: { cause: { cause } } } });
  expect(describeCause(error)).toBe('pool timeout for mysql://db/keyward (active=0 idle=0)');
});
