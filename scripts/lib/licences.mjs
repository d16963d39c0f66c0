// Code that the build copies out of node_modules takes its licence along.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root } from './run.mjs';

/** The folders of the packages that these files, which are relative to the project, belong to. */
export function packagesOf(files) {
  const folders = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].sort();
}

/** In ASCII, since one other character would double the memory that a script with it is read into. */
export function licenceOf(folder) {
  const read = (name) => readFileSync(path.join(root, folder, name), 'utf8');
  const { name, license } = JSON.parse(read('package.json'));
  const file = readdirSync(path.join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
  const text = (file ? read(file) : `Licence: ${license}`)
    .trim()
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201c\u201d]/g, '"')
    .replaceAll('\u00a9', '(c)');
  return `/* ${name}\n\n${text}\n*/\n`;
}

export function writeLicences(folder, files) {
  writeFileSync(path.join(root, folder, 'LICENCES.txt'), packagesOf(files).map(licenceOf).join(''));
}
