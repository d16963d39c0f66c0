import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mayConnectTo } from './address-rule';

test('private, loopback and public addresses are allowed', () => {
  const allowed = [
    '127.0.0.1',
    '10.1.2.3',
    '192.168.0.9',
    '169.253.255.255',
    '169.255.0.0',
    '203.0.113.5',
    '::1',
    'fd12::1',
    '2001:db8::1',
    '::ffff:10.0.0.1',
  ];
  expect(allowed.filter((address) => !mayConnectTo(address))).toEqual([]);
});

test('a link-local address is refused in every spelling, and so is what is no address', () => {
  const byte = fc.integer({ min: 0, max: 255 });
  fc.assert(
    fc.property(byte, byte, (third, fourth) => {
      const [plain, hex] = [`169.254.${third}.${fourth}`, `a9fe:${(256 * third + fourth).toString(16)}`];
      const spellings = [
        plain,
        `::ffff:${plain}`,
        `::ffff:${hex}`,
        `::${hex}`,
        `64:ff9b::${hex}`,
        `2002:${hex}::1`,
        `fe80::${hex}`,
      ];
      expect(spellings.filter(mayConnectTo)).toEqual([]);
    }),
  );
  expect(
    ['fd00:ec2::254', 'fe80::1%eth0', 'febf::1', '0.0.0.0', '::', '224.0.0.1', '', 'example.com'].filter(mayConnectTo),
  ).toEqual([]);
});
