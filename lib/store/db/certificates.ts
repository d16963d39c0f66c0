import fs from 'node:fs';
import { rootCertificates } from 'node:tls';
import { readBytes, readText } from '@/lib/base/files';

/** Where Debian, Red Hat, SUSE, and Alpine and macOS keep the authorities that the machine trusts. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

/** Node's authorities, and the machine's, which Node does not read by itself. */
function systemAuthorities(): string[] {
  const { SSL_CERT_FILE: named, NODE_EXTRA_CA_CERTS: extra } = process.env;
  const exists = (file: string | undefined): file is string => !!file && fs.existsSync(file);
  const files = [[named, ...SYSTEM_BUNDLES].find(exists), extra].filter(exists);
  return [...rootCertificates, ...files.map((file) => readBytes(file).toString())];
}

/** The files that a database URL names, as the options of `tls.connect`. */
export function certificatesOf(options: URLSearchParams): { ca?: string | string[]; cert?: string; key?: string } {
  const [root, cert, key] = ['sslrootcert', 'sslcert', 'sslkey'].map((name) => options.get(name));
  // OpenSSL takes LF and CRLF, but not CR alone.
  const pem = (file: string): string => readText(file).replace(/\r+\n?/g, '\n');
  return {
    ...(root && { ca: root === 'system' ? systemAuthorities() : pem(root) }),
    ...(cert && { cert: pem(cert) }),
    ...(key && { key: pem(key) }),
  };
}
