import { createPrivateKey, X509Certificate } from 'node:crypto';
import fs from 'node:fs/promises';
import type { Server } from 'node:https';
import path from 'node:path';
import { createSecureContext } from 'node:tls';
import { codeOf, KeywardError } from '@/lib/base/errors';
import { fileError } from '@/lib/base/files';
import type { Log } from '@/lib/base/log';
import { SECOND } from '@/lib/base/time';
import type { Config } from '@/lib/store/config/config';
import { explainToOperator } from '@/lib/store/db/errors';

type Files = NonNullable<Config['tls']>;

export interface Certificate {
  files: Files;
  pair: { cert: Buffer; key: Buffer };
}

const LOOK_EVERY = 2 * SECOND;

/** Paths are relative to `folder`. */
export async function readCertificate(named: Files, folder = ''): Promise<Certificate> {
  const files = { certFile: path.resolve(folder, named.certFile), keyFile: path.resolve(folder, named.keyFile) };
  const read = (file: string): Promise<Buffer> =>
    fs.readFile(file).catch((cause: unknown) => Promise.reject(fileError('read', file, cause)));
  return { files, pair: { cert: await read(files.certFile), key: await read(files.keyFile) } };
}

/** Returns when it expires. */
export function checkCertificate({ files: { certFile, keyFile }, pair }: Certificate): Date {
  const refusal = (why: string): KeywardError => new KeywardError('refused', why);
  function step<T>(work: () => T, why: string): T {
    try {
      return work();
    } catch (error) {
      throw refusal(`${why} (${codeOf(error)}).`);
    }
  }
  const notPem = `tls.certFile must be a certificate and its chain in PEM form, and ${certFile} is not`;
  step(() => createSecureContext({ cert: pair.cert }), notPem);
  const certificate = step(() => new X509Certificate(pair.cert), notPem);
  const key = step(
    () => createPrivateKey(pair.key),
    `tls.keyFile must be a private key in PEM form with no passphrase, and ${keyFile} is not`,
  );
  if (!certificate.checkPrivateKey(key))
    throw refusal(`The key in ${keyFile} is not that of the certificate ${certFile}.`);
  return new Date(certificate.validTo);
}

/**
 * Takes up a renewed certificate. It reads the files again and again, because a renewal may replace a link or a whole
 * folder, which no watcher reports. While they are unreadable or do not match, the one in use stays.
 */
export function followRenewals(server: Server, first: Certificate, log: Log): void {
  let used = first;
  const problems = { last: '', told: '' };
  async function look(): Promise<void> {
    try {
      const found = await readCertificate(first.files);
      if (!found.pair.cert.equals(used.pair.cert) || !found.pair.key.equals(used.pair.key)) {
        const expiresAt = checkCertificate(found);
        server.setSecureContext(found.pair);
        used = found;
        log.info({ expiresAt }, 'The renewed certificate is in use.');
      }
      problems.last = problems.told = '';
    } catch (error) {
      const problem = explainToOperator(error);
      // The first time, a renewal may only be halfway.
      if (problem === problems.last && problem !== problems.told)
        log.warn({}, `The certificate in use stays. ${(problems.told = problem)}`);
      problems.last = problem;
    }
    if (server.listening) setTimeout(() => void look(), LOOK_EVERY).unref();
  }
  void look();
}
