const ALPHANUMERIC = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';

const randomBytes = (count: number): number[] => [...crypto.getRandomValues(new Uint8Array(count))];

function lettersAndDigits(length: number): string {
  let text = '';
  // Six bits at a time, dropping the two values past the alphabet, so that every character is as likely.
  while (text.length < length)
    text += randomBytes(length)
      .map((byte) => ALPHANUMERIC.charAt(byte % 64))
      .join('');
  return text.slice(0, length);
}

/** Each holds about 256 random bits. */
export const GENERATORS = {
  'Letters and digits': (): string => lettersAndDigits(43),
  Hex: (): string =>
    randomBytes(32)
      .map((byte) => byte.toString(16).padStart(2, '0'))
      .join(''),
  Base64: (): string => btoa(String.fromCharCode(...randomBytes(32))),
};
