/** A flag as its help shows it, such as `--url <url>`. */
export interface Flag {
  usage: string;
  does: string;
  /** The variable that stands in for it. */
  env?: string;
}

export const REMOTE_FLAGS: Flag[] = [
  {
    usage: '--url <url>',
    does: 'the server (default: that of .keyward.json, or of the last login)',
    env: 'KEYWARD_URL',
  },
  { usage: '--key-file <file>', does: 'read the API key from this file', env: 'KEYWARD_KEY_FILE' },
  { usage: '--trust <name>', does: 'log in with this job’s signed token, in place of a key' },
  {
    usage: '--jwt-file <file>',
    does: 'read that token from this file (default: KEYWARD_ID_TOKEN, or ask GitHub Actions)',
  },
  { usage: '--audience <text>', does: 'the audience of a trust’s tokens (default: the server’s address)' },
];

export const RUN_FLAGS: Flag[] = [
  { usage: '--files', does: 'write each secret to a private file and set NAME_FILE instead' },
  { usage: '--watch', does: 'restart the program when its secrets change' },
  { usage: '--keep <names...>', does: 'let these variables win if they are set here' },
  { usage: '--allow <names...>', does: 'let these secrets through, though such a variable can load code' },
  { usage: '--fallback <file>', does: 'keep an encrypted copy in this file, for when the server is down' },
  { usage: '--fallback-hours <number>', does: 'how long that copy may be used (default: 72)' },
];
