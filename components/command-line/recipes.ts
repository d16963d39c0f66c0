// The lines that a person copies to get a client's secrets to a program.
import { shellWord } from '@/lib/base/text';
import type { Download } from '@/lib/doors/dashboard/request';

const fileAt = (origin: string): string => `${origin}/cli/keyward.mjs`;

/** By its whole path, since a fresh host does not have that folder on its PATH. */
const OWN_COPY = '~/.local/bin/keyward';
export const PATH_HINT = 'To type just keyward, add ~/.local/bin to your PATH.';

/** macOS has `shasum` and Alpine `sha256sum`. Nothing is installed unless the sum agrees. */
export function installLine({ origin, sha256 }: Download, forEveryone = false): string {
  const install = forEveryone
    ? '$(command -v sudo) install "$f" /usr/local/bin/keyward'
    : `mkdir -p ~/.local/bin && install "$f" ${OWN_COPY}`;
  return `f=$(mktemp) && curl -fsS ${shellWord(fileAt(origin))} -o "$f" && echo "${sha256}  $f" | (sha256sum -c || shasum -a 256 -c) && ${install}`;
}

export const loginLine = ({ origin }: Download): string => `${OWN_COPY} login --browser --url ${shellWord(origin)}`;

export interface Recipe {
  /** What must exist first: an API key, or a trust made from this preset. */
  needs?: 'key' | 'github' | 'kubernetes';
  steps: [title: string, text: string][];
}

export const trustNameFor = (client: string, preset: string): string => `${client.slice(0, 50)}-${preset}`;

/** As JSON, which YAML and a Dockerfile read too. */
const list = (...words: string[]): string => JSON.stringify(words).replaceAll('","', '", "');

export function recipesFor(client: string, download: Download): Record<string, Recipe> {
  const { origin, sha256 } = download;
  const image: Recipe['steps'][number] = [
    'In the Dockerfile of an image with Node',
    `ADD --chmod=755 --checksum=sha256:${sha256} ${fileAt(origin)} /usr/local/bin/keyward`,
  ];
  const run = (...flags: string[]): string[] => [
    'keyward',
    'run',
    client,
    '--url',
    origin,
    ...flags,
    '--',
    'node',
    'server.js',
  ];
  const github = trustNameFor(client, 'github');
  const kubernetes = trustNameFor(client, 'kubernetes');
  return {
    Laptop: {
      steps: [
        ['Install the command, which needs only Node', installLine(download)],
        ['Log in', loginLine(download)],
        ['Once for each project; commit the file that it writes', `${OWN_COPY} init ${client}`],
        ['Run your program', `${OWN_COPY} run -- npm run dev`],
      ],
    },
    'Docker Compose': {
      needs: 'key',
      steps: [
        image,
        [
          'In compose.yaml, with the key in keyward.key',
          `services:
  app:
    build: .
    command: ${list(...run('--key-file', '/run/secrets/keyward_key', '--watch'))}
    init: true
    secrets: [keyward_key]
secrets:
  keyward_key:
    file: ./keyward.key`,
        ],
      ],
    },
    systemd: {
      needs: 'key',
      steps: [
        ['Install the command', installLine(download, true)],
        [
          `In ${client}.service, with your user and folder, and the key in /etc/keyward/${client}.key`,
          `[Unit]
Wants=network-online.target
After=network-online.target

[Service]
User=app
WorkingDirectory=/srv/${client}
LoadCredential=keyward.key:/etc/keyward/${client}.key
StateDirectory=${client}
ExecStart=/usr/local/bin/${run('--key-file', '${CREDENTIALS_DIRECTORY}/keyward.key', '--watch', '--fallback', '${STATE_DIRECTORY}/secrets.copy').join(' ')}
KillMode=mixed
Restart=on-failure

[Install]
WantedBy=multi-user.target`,
        ],
      ],
    },
    'GitHub Actions': {
      needs: 'github',
      steps: [
        [
          'In the workflow',
          `jobs:
  deploy:
    runs-on: ubuntu-latest
    permissions:
      id-token: write
      contents: read
    steps:
      - uses: actions/checkout@v4
      - run: curl -fsS ${shellWord(fileAt(origin))} -o "$RUNNER_TEMP/keyward.mjs"
      - run: node "$RUNNER_TEMP/keyward.mjs" run ${client} --url ${shellWord(origin)} --trust ${github} -- ./deploy.sh`,
        ],
      ],
    },
    Kubernetes: {
      needs: 'kubernetes',
      steps: [
        // As PID 1, Node would leave the program's orphans as zombies.
        [image[0], `RUN apt-get update && apt-get install -y tini\n${image[1]}`],
        [
          'In the pod’s spec',
          `serviceAccountName: app
containers:
  - name: app
    image: your-image
    command: ${list('tini', '--', ...run('--trust', kubernetes, '--jwt-file', '/var/run/keyward/token', '--watch'))}
    volumeMounts:
      - { name: keyward, mountPath: /var/run/keyward, readOnly: true }
volumes:
  - name: keyward
    projected:
      sources:
        - serviceAccountToken: { path: token, audience: "${origin}" }`,
        ],
      ],
    },
  };
}
