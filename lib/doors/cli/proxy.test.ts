import { expect, test } from 'vitest';
import { proxyFor } from './proxy';

const HTTPS_PROXY = 'http://proxy.test:3128';

test.each([
  ['https://a.example.com', '', false],
  ['https://a.example.com', '*', true],
  ['https://a.example.com', 'other.test, EXAMPLE.com', true],
  ['https://example.com', '.example.com', true],
  ['https://a.example.com', '*.example.com', true],
  ['https://notexample.com', 'example.com', false],
  ['https://example.com', 'example.com:443', true],
  ['https://example.com:8443', 'example.com:443', false],
  ['https://10.1.2.3', '10.0.0.0/8', true],
  ['https://11.1.2.3', '10.0.0.0/8,2.3,10.0.0.0/99', false],
  ['https://10.1.2.3:8750', '10.1.2.3:8750', true],
  ['https://[::1]', '::1', true],
  ['https://[::1]:8750', '[::1]:8750', true],
  ['https://[fd00::5]', 'fd00::/8', true],
  ['http://example.com', '', true],
])('%s with NO_PROXY=%s goes directly: %s', (url, NO_PROXY, isDirect) => {
  expect(proxyFor(new URL(url), { HTTPS_PROXY, NO_PROXY })?.origin).toBe(isDirect ? undefined : HTTPS_PROXY);
});

test('the lower-case name wins, the scheme may be missing, and a bad value is not repeated', () => {
  const url = new URL('https://example.com');
  expect(proxyFor(url, { HTTPS_PROXY, https_proxy: 'lower.test:8080' }).origin).toBe('http://lower.test:8080');
  expect(() => proxyFor(url, { HTTPS_PROXY: 'socks5://me:hunter2@proxy.test' })).toThrow(/^(?!.*hunter2)HTTPS_PROXY/);
});
