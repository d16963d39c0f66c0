/** Up to 0.2.0 the file was an object: the latest login, with the others under `others`. The next login rewrites it. */
export function upgradeLoginFile<Login extends object>(stored: Login[] | (Login & { others?: Login[] })): Login[] {
  if (Array.isArray(stored)) return stored;
  const { others = [], ...latest } = stored;
  return [latest as Login, ...others];
}
