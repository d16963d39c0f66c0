import { createDecipheriv, createHmac, pbkdf2Sync } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { temporaryFile } from '@/test/support/clean-up';
import { openSqliteFile } from './sqlite-file';

// SQLCipher 4's defaults: pages of 4,096 bytes that end in an IV and an HMAC-SHA512, and AES-256-CBC.
test('the file is laid out as SQLCipher 4 does it, under the raw key', () => {
  const [file, key] = [temporaryFile(''), Buffer.alloc(32, 7)];
  openSqliteFile(file, key.toString('hex')).exec("CREATE TABLE t (a); INSERT INTO t VALUES ('hunter2')").close();
  const bytes = fs.readFileSync(file);
  const [salt, page] = [bytes.subarray(0, 16), bytes.subarray(4096, 8192)];
  const [content, iv, tag] = [page.subarray(0, -80), page.subarray(-80, -64), page.subarray(-64)];
  const hmacKey = pbkdf2Sync(
    key,
    salt.map((byte) => byte ^ 0x3a),
    2,
    32,
    'sha512',
  );
  expect(
    createHmac('sha512', hmacKey)
      .update(content)
      .update(iv)
      .update(Buffer.from([2, 0, 0, 0]))
      .digest(),
  ).toEqual(tag);
  expect(createDecipheriv('aes-256-cbc', key, iv).setAutoPadding(false).update(content).toString()).toContain(
    'hunter2',
  );
  expect(bytes.includes('hunter2')).toBe(false);
});
