import { KeywardError } from '@/lib/base/errors';

export type ServerDialect = 'postgresql' | 'mysql';

export interface DatabaseUrl {
  url: URL;
  dialect: ServerDialect;
  /** One for each option that has no effect. */
  warnings: string[];
  /** In milliseconds, if the URL sets it. */
  connectTimeout: number | undefined;
}

const TLS_OPTIONS = ['sslmode', 'sslrootcert', 'sslcert', 'sslkey'];
const OPTIONS: Record<ServerDialect, string[]> = {
  postgresql: [
    ...[...TLS_OPTIONS, 'ssl', 'sslnegotiation', 'uselibpqcompat', 'channel_binding'],
    ...['host', 'port', 'user', 'password', 'connect_timeout', 'pgbouncer', 'schema', 'search_path', 'options'],
    ...['application_name', 'fallback_application_name', 'client_encoding'],
    ...['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout'],
  ],
  mysql: [...TLS_OPTIONS, 'socket', 'allowPublicKeyRetrieval', 'connect_timeout'],
};
const VALUES: Record<ServerDialect, Record<string, string[] | undefined>> = {
  postgresql: { channel_binding: ['disable', 'prefer', 'require'], ssl: ['true', '1', '0', 'no-verify'] },
  mysql: { sslmode: ['disable', 'no-verify', 'require', 'verify-full'] },
};

/** Ignoring one of these could mean connecting in plain text, or as someone else. */
const ABOUT_SECURITY =
  /ssl|tls|cert|crypt|ciph|secur|trust|verif|channel|binding|require|auth|user|pass|pwd|cred|token|key|scram|gss|krb|kerb|^ca\b/i;
/** Each asks for no more than Keyward does anyway. */
const HARMLESS = /^(gssencmode=(disable|prefer)|keepalives\w*=\d+|sslsni=1|sslcompression=0)$/;

function refuse(problem: string): KeywardError {
  return new KeywardError('invalid_input', `database.url ${problem}`);
}

function checkOptions({ search, searchParams: options }: URL, dialect: ServerDialect): string[] {
  const warnings: string[] = [];
  // The options may be the rest of a password that was not percent-encoded, with the host after it.
  const mayBePassword = /@[^&]*\//.test(search);
  for (const [name, value] of options) {
    const option = !mayBePassword && /^[\w.-]{1,40}$/.test(name) ? `the option ${name}` : 'an option';
    if (OPTIONS[dialect].includes(name)) {
      const allowed = VALUES[dialect][name];
      if (allowed?.includes(value) === false) throw refuse(`needs ${option} to be one of ${allowed.join(', ')}.`);
    } else if (HARMLESS.test(`${name}=${value}`)) continue;
    else if (ABOUT_SECURITY.test(name)) {
      throw refuse(
        `has ${option}, which Keyward does not know. It looks like TLS or authentication, so it is not ignored. For TLS write sslmode=verify-full, with sslrootcert, sslcert and sslkey as needed.`,
      );
    } else warnings.push(`database.url has ${option}, which Keyward does not know and ignores.`);
  }
  return warnings;
}

export function parseDatabaseUrl(text: string): DatabaseUrl {
  // `URL` refuses a user with no host, which is how a Unix socket is often written.
  const url = URL.parse(text.replace(/^([a-z]+:\/\/(?:[^/]*@)?)(?=\/)/, '$1localhost'));
  if (!url || url.hash || !/^\/[^/@]+$/.test(url.pathname)) {
    throw refuse(
      'is not of the form scheme://user:password@host:port/database. Percent-encode signs such as / # ? in the password.',
    );
  }
  const dialect = url.protocol === 'mysql:' ? 'mysql' : 'postgresql';
  const seconds = Number(url.searchParams.get('connect_timeout'));
  return {
    url,
    dialect,
    warnings: checkOptions(url, dialect),
    connectTimeout: seconds > 0 ? Math.min(seconds, 30) * 1000 : undefined,
  };
}
