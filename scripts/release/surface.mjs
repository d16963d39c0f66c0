// What programs can be written against, as flat lists: a promise is broken when a line of an older list is gone.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** The entries under a heading of a help text, each on one line. */
function section(help, heading) {
  const [, body = ''] = new RegExp(`^${heading}:\\n([^]*?)(\\n\\n|(?![^]))`, 'm').exec(help) ?? [];
  return body.split(/\n(?= {2}\S)/).flatMap((entry) => entry.trim().replace(/\s+/g, ' ') || []);
}

function flagLines(entry) {
  const [, flag, value = ''] = /(--[\w-]+)( [<[])?/.exec(entry);
  const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(entry)?.[1].match(/(?<=")[\w-]+(?=")/g) ?? [];
  const variable = /env: (\w+)/.exec(entry)?.[1];
  return [
    value ? `${flag} VALUE` : flag,
    ...choices.map((choice) => `${flag} ${choice}`),
    ...(variable ? [`${flag} from ${variable}`] : []),
  ];
}

/** The name and the help text of every command. */
export async function helpTexts(command, words = []) {
  const { stdout: help } = await promisify(execFile)(process.execPath, [command, ...words, '--help'], { env: {} });
  const texts = [[['keyward', ...words].join(' '), help]];
  for (const entry of section(help, 'Commands')) {
    const [word] = entry.split(' ');
    if (word !== 'help') texts.push(...(await helpTexts(command, [...words, word])));
  }
  return texts;
}

/** Every command with its flags, their choices and their environment variables. */
export function commandSurface(texts) {
  return texts.flatMap(([name, help]) => [
    name,
    ...section(help, 'Options').flatMap((entry) => flagLines(entry).map((line) => `${name} ${line}`)),
  ]);
}

function schemaLines(at, schema = {}, required) {
  const alternatives = [...(schema.anyOf ?? []), ...(schema.oneOf ?? []), ...(schema.allOf ?? [])];
  return [
    at,
    ...[schema.type ?? []].flat().map((type) => `${at}: ${type}`),
    ...(schema.enum ?? []).map((value) => `${at} = ${value}`),
    ...alternatives.flatMap((alternative) => schemaLines(at, alternative, required)),
    ...(schema.items ? schemaLines(`${at}[]`, schema.items, required) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => [
      ...schemaLines(`${at}.${name}`, field, required),
      ...required(`${at}.${name}`, schema.required?.includes(name)),
    ]),
  ];
}

// What a request could leave out it still can, and what an answer always had it still has.
const inRequest = (at, isRequired) => (isRequired ? [] : [`${at} is optional`]);
const inAnswer = (at, isRequired) => (isRequired ? [`${at} is always there`] : []);

const contentLines = (at, { content = {} } = {}, required) =>
  Object.entries(content).flatMap(([type, { schema }]) => schemaLines(`${at} ${type}`, schema, required));

/** Every route of an OpenAPI document, with its parameters and the fields of its body and answers. */
export function apiSurface({ paths }) {
  return Object.entries(paths).flatMap(([route, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters = [], requestBody, responses }]) => {
      const at = `${method.toUpperCase()} ${route}`;
      return [
        at,
        ...parameters.flatMap((parameter) => [
          ...schemaLines(`${at} ${parameter.in} ${parameter.name}`, parameter.schema, inRequest),
          ...inRequest(`${at} ${parameter.in} ${parameter.name}`, parameter.required),
        ]),
        ...contentLines(`${at} takes`, requestBody, inRequest),
        ...Object.entries(responses).flatMap(([status, answer]) => [
          `${at} gives ${status}`,
          ...contentLines(`${at} gives ${status}`, answer, inAnswer),
        ]),
      ];
    }),
  );
}
