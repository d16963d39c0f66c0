import { expect, test } from 'vitest';
import { withOptions } from '@/test/support/databases';
import { Keyward } from '@/test/support/keyward';
import { selfSignedCertificate } from '@/test/support/network';
import { hasMysqlItself, ownMysql } from '@/test/support/own-servers';

const SECRETS = { A: 'one', a: 'twö 🔑' };

test.runIf(hasMysqlItself())(
  'MySQL itself, as it comes, migrates, rotates and backs up over verified TLS',
  async () => {
    const certificate = await selfSignedCertificate('IP:127.0.0.1');
    const plain = await ownMysql(certificate);
    const refusal = async (url) => (await new Keyward({ database: { url } }).refusedStart()).stderr;
    expect(await refusal(plain)).toContain('add sslmode=verify-full');
    const url = withOptions(plain, { sslmode: 'verify-full', sslrootcert: certificate.cert });
    expect(await refusal(url.replace('127.0.0.1', 'localhost'))).toContain('for another name');

    const keyward = new Keyward({ database: { url } });
    const server = await keyward.start();
    await server.fill(SECRETS);
    keyward.aimAt(server);
    await keyward.ok(['keyring', 'rotate']);
    await server.stop();
    for (const command of [['rotate-key'], ['backup', 'keyward.backup'], ['doctor']]) await keyward.ok(command);
    expect(await keyward.secrets()).toEqual(SECRETS);
  },
);
