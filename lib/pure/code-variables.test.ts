import { expect, test } from 'vitest';
import { loadsCode } from './code-variables';

const judged = (lines) => lines.filter((line) => loadsCode(...line.split(/=(.*)/s)));

test('variables that load code are known in any letter case, and with any way of writing a flag', () => {
  const risky = [
    ...'PATH Path LD_PRELOAD LD_AUDIT DYLD_INSERT_LIBRARIES BASH_ENV ZDOTDIR PYTHONPATH PERL5OPT RUBYLIB'.split(' '),
    ...'NODE_PATH DOTNET_STARTUP_HOOKS GIT_SSH_COMMAND npm_config_script_shell ENV PHP_INI_SCAN_DIR'.split(' '),
  ].map((name) => `${name}=/tmp/x`);
  const flags = [
    '--require x',
    '-r x',
    '--import=data:,1',
    '"--require" x',
    '--experimental_loader=x',
    '--inspect=0.0.0.0',
  ];
  risky.push(
    ...flags.map((flag) => `NODE_OPTIONS=--max-old-space-size=200 ${flag}`),
    'JAVA_TOOL_OPTIONS=-Xmx1g -javaagent:x.jar',
    'JAVA_OPTS=-XX:OnOutOfMemoryError=x',
    'RUBYOPT=-rx',
    'PYTHONWARNINGS=all:0:antigravity.x:0:0',
  );
  expect(judged(risky)).toEqual(risky);
});

test('ordinary settings pass', () => {
  const ordinary = [
    'NODE_OPTIONS=--max-old-space-size=4096 --enable-source-maps',
    'NODE_OPTIONS=--max_old_space_size=4096',
    'NODE_OPTIONS=',
    'JAVA_TOOL_OPTIONS=-Xmx1g -XX:MaxRAMPercentage=75.0 -Dfile.encoding=UTF-8',
    'ENV=production',
    ...'NODE_ENV LD_SDK_KEY GIT_TOKEN PYTHONUNBUFFERED DATABASE_PATH NPM_TOKEN'.split(' ').map((name) => `${name}=/x`),
  ];
  expect(judged(ordinary)).toEqual([]);
});
