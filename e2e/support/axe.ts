import fs from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const SOURCE = fs.readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

/** Loading axe and describing what passes take most of its time, so little of either is done. */
async function run(page, options) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(SOURCE);
  return page.evaluate(
    async (all) => (await window.axe.run(all)).violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    { ...options, preload: false, resultTypes: ['violations'] },
  );
}

/** By all of axe's rules but those named. */
export const violationsOn = (page, leftOut) =>
  run(page, { rules: Object.fromEntries(leftOut.map((id) => [id, { enabled: false }])) });

/** By the rules whose outcome a theme can change. */
export const colourViolationsOn = (page) => run(page, { runOnly: ['color-contrast', 'link-in-text-block'] });
