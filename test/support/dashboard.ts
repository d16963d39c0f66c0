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
