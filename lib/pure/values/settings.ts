const SECRET_WORD = /KEY|SECRET|TOKEN|PASS|PWD|PW\b|PIN\b|SALT|CRED|AUTH|PRIVATE|CODE|SEED|OTP|SIGN|HASH/;
const COUNTING_WORD =
  /\b(PORT|TIMEOUT|TTL|INTERVAL|LIMIT|SIZE|COUNT|WORKERS|THREADS|CONCURRENCY|RETRIES|MAX|MIN|DEBUG|ENABLED?|DISABLED?)\b/;
const COMMON_VALUE =
  /^(true|false|yes|no|on|off|dev|development|test|staging|prod|production|local|trace|debug|info|warn|warning|error|utc|json|localhost|127\.0\.0\.1|0\.0\.0\.0|https?:\/\/(localhost|127\.0\.0\.1)(:\d+)?\/?|(us|eu|ap|ca|sa)-[a-z]{4,9}-\d)$/i;

/** Whether to offer the mark "not sensitive". Both the name and the value must speak for it. */
export function isPlainlySetting(name: string, plaintext: string): boolean {
  const words = name.toUpperCase().replaceAll('_', ' ');
  if (SECRET_WORD.test(words)) return false;
  return COMMON_VALUE.test(plaintext) || (COUNTING_WORD.test(words) && /^\d{1,7}(ms|s|m|h|d)?$/.test(plaintext));
}
