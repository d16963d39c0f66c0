import { expect, test } from 'vitest';
import { hasOwnSecret } from '@/lib/pure/template';
import { isPlainlySetting } from './settings';

const offered = (lines) => lines.filter((line) => isPlainlySetting(...line.split('=')));

test('only what both its name and its value show to be a setting is offered as one', () => {
  const settings = [
    'PORT=3000',
    'db_port=5432',
    'NODE_ENV=production',
    'DEBUG=1',
    'LOG_LEVEL=Info',
    'AWS_REGION=eu-west-1',
    'URL=http://localhost:3000',
  ];
  const others = [
    'PASSWORD=test',
    'DB_PW=local',
    'ADMIN_PIN=1234',
    'SUPPORT=1234',
    'PORT=hunter2',
    'API_KEY=false',
    'URL=http://u:p@localhost',
    'ACCOUNT=123456',
  ];
  expect(offered([...settings, ...others])).toEqual(settings);
});

test('a template’s text counts as secret only if it has a credential of its own', () => {
  const own = [
    'db://app:hunter2@${HOST}',
    'db://${USER}:hunter2@db',
    'Host=${HOST};Password=hunter2',
    'https://${HOST}/hook/a1b2c3d4e5f6g7h8i9',
  ];
  const others = [
    'db://app:${PASSWORD|url}@db:5432/shop',
    'Host=db;Password=${PASSWORD};',
    'https://${HOST}:8443/path?token=${TOKEN}&a=b',
  ];
  expect([...own, ...others].filter(hasOwnSecret)).toEqual(own);
});
