import fs from 'node:fs';

// Both lists come from the build, so that a new page or action cannot be forgotten.
const manifest = (file) => JSON.parse(fs.readFileSync(`.next/${file}`, 'utf8'));

export const dashboardPaths = () =>
  Object.values(manifest('app-path-routes-manifest.json')).filter((path) => !path.startsWith('/_'));

/** Each with the path of a page that has it, in which a parameter names nothing. */
export const serverActions = () =>
  Object.entries(manifest('server/server-reference-manifest.json').node).map(([id, { exportedName, workers }]) => ({
    id,
    name: exportedName,
    path:
      Object.keys(workers)[0]
        .replace(/^app|\/\(\w+\)|\/page$/g, '')
        .replace(/\[\w+\]/, 'none') || '/',
  }));

/** The body of a call, as React sends it. In `input`, `$o1` stands for the bytes of a file that sets A. */
export function actionBody(input = '$undefined') {
  const body = new FormData();
  body.append('1', new Blob(['A=x']));
  body.append('0', JSON.stringify([input]));
  return body;
}

/** The command's side of the device flow. `poll` may ask another server. */
export async function askForCode(url, machine = 'laptop') {
  const post = async (to, form) => (await fetch(to, { method: 'POST', body: new URLSearchParams(form) })).json();
  const { user_code: code, device_code } = await post(`${url}/cli/device`, { machine });
  const form = { grant_type: 'urn:ietf:params:oauth:grant-type:device_code', device_code };
  return { code, poll: (at = url) => post(`${at}/cli/token`, form) };
}

/** A user of the dashboard who speaks its HTTP with no browser. */
export class DashboardUser {
  cookie = '';
  actions = serverActions();

  constructor(url) {
    this.url = url;
  }

  async page(path) {
    const response = await fetch(this.url + path, { headers: { cookie: this.cookie }, redirect: 'manual' });
    return { status: response.status, location: response.headers.get('location'), text: await response.text() };
  }

  /** The action's result, and as `text` all that came with it. */
  async call(name, input) {
    const { id, path } = this.actions.find((action) => action.name === name);
    const headers = { cookie: this.cookie, 'next-action': id, origin: this.url };
    const response = await fetch(this.url + path, { method: 'POST', headers, body: actionBody(input) });
    const session = response.headers.getSetCookie().find((cookie) => cookie.startsWith('keyward.session='));
    if (session) [this.cookie] = session.split(';');
    const text = await response.text();
    return { ...JSON.parse(/^\w+:(\{"ok":.*)$/m.exec(text)[1]), text };
  }

  /** Goes through the device flow, and returns the personal key. */
  async logIn() {
    const { code, poll } = await askForCode(this.url);
    await this.call('answerLoginAction', { code, approved: true });
    return (await poll()).access_token;
  }

  async join({ inviteUrl }) {
    await this.call('signInByInvitation', { token: inviteUrl.split('#')[1], password: 'a long enough password' });
    return this;
  }
}

export const PUBLIC_PATHS = ['/setup', '/sign-in', '/invite', '/request', '/api/auth/callback/oidc'];
export const PUBLIC_ACTIONS = [
  'signInByPassword',
  'signInByAdminKey',
  'signInByInvitation',
  'openInvitation',
  'openRequestLink',
  'handInValues',
  'visitProvider',
];
