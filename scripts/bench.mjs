// `npm run bench -- [--PART…] [--quick] [--postgresql URL]`. docs/performance.md names the parts.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { root, run } from './lib/run.mjs';
import { bundleSources } from './lib/run-source.mjs';
import { build, install } from './lib/set-up.mjs';
import { buildUnsigned } from './lib/unsigned-build.mjs';

await install(build);
const peer = path.join(root, 'bench/peer');
if (!existsSync(path.join(peer, 'node_modules'))) run('npm', ['ci', '--no-audit', '--no-fund'], { cwd: peer });
const { main, baseline } = await bundleSources('bench', { main: 'bench/main.ts', baseline: 'bench/decrypt-only.ts' });
const programs = ['--baseline', baseline, '--unsigned', await buildUnsigned()];
run(process.execPath, [main, ...programs, ...process.argv.slice(2)], { stdio: 'inherit' });
