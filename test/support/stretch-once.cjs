// Preloaded into the tests and the command. Stretching a key or a password takes longer than most tests, so the
// processes of one run share the real result for each input, through a folder.
const crypto = require('node:crypto');
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

// Taken now, since other preloads count the command's file operations.
const { existsSync, readFileSync, renameSync, writeFileSync } = fs;
const folder = process.env.TEST_SHARED;

for (const name of folder ? ['pbkdf2', 'scrypt'] : []) {
  const real = crypto[name];
  crypto[name] = (...given) => {
    const done = given.pop();
    const inputs = JSON.stringify([name, ...given.map((one) => (ArrayBuffer.isView(one) ? [...one] : one))]);
    const file = `${folder}/${crypto.createHash('sha256').update(inputs).digest('hex')}`;
    if (existsSync(file)) return void setImmediate(done, null, readFileSync(file));
    real(...given, (error, key) => {
      try {
        writeFileSync(`${file}.${process.pid}`, key);
        renameSync(`${file}.${process.pid}`, file);
      } catch {
        // A process of another user, or one that may not write, works it out again next time.
      }
      done(error, key);
    });
  };
}
syncBuiltinESMExports();
