import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createFormReader } from './form-facts';
import { tellModel } from './tell-model';

function told(text, type = 'multipart/form-data; boundary=x1', size = 7) {
  const reader = createFormReader(type);
  for (let at = 0; at < text.length; at += size) reader.feed(text.slice(at, at + size));
  return tellModel({ method: 'POST', path: '/v1/audio/transcriptions', query: '', facts: reader.facts() });
}

test('the model of any form that fetch writes is found, in pieces of any size', async () => {
  const field = fc.record({
    bytes: fc.uint8Array({ maxLength: 9000, size: 'max' }),
    file: fc.string({ unit: 'grapheme' }),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(field, { maxLength: 3 }),
      fc.nat(3),
      fc.integer({ min: 1, max: 9999 }),
      async (files, at, size) => {
        const entries = files.map(({ bytes, file }) => ['image[]', new File([bytes], `${file}.wav`)]);
        const form = new FormData();
        for (const entry of entries.toSpliced(at, 0, ['model', 'small'], ['prompt', 'name="model"\n--']))
          form.append(...entry);
        const response = new Response(form);
        const text = Buffer.from(await response.arrayBuffer()).toString('latin1');
        expect(told(text, response.headers.get('content-type'), size)).toEqual({ model: 'small' });
      },
    ),
  );
});

const part = (disposition, value = 'large') =>
  `--x1\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${value}\r\n`;
const [SMALL, END] = [part('name="model"', 'small'), '--x1--\r\n'];

test('a form as .NET writes it is read too', () => {
  const model =
    '--x1\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Disposition: form-data; name=model\r\n\r\nsmall\r\n';
  const file = part("name=file; filename=a.wav; filename*=utf-8''a.wav");
  expect(told(model + file + END, 'multipart/form-data; boundary="x1"')).toEqual({ model: 'small' });
});

test.each([
  ['a second model', SMALL + part('name="model"') + END],
  ['another spelling', SMALL + part('name="model[]"') + END],
  ['a model as a file', part('name="model"; filename="a"', 'small') + END],
  ['two names', SMALL + part('name="a"; name="model"') + END],
  ['an encoded name', SMALL + part('name="a"; name*=utf-8\'\'model') + END],
  ['an escaped name', SMALL + part('name="mode\\l"') + END],
  ['a name inside a file’s', SMALL + part('name="a"; filename="; name=model"') + END],
  ['two dispositions', SMALL + part('name="a"\r\nContent-Disposition: form-data; name="model"') + END],
  ['a folded header', SMALL + part('name="a"\r\n ; name="model"') + END],
  ['an encoded value', part('name="model"\r\nContent-Transfer-Encoding: base64', 'small') + END],
  ['bare line feeds', SMALL + part('name="a"', `a\n${part('name="model"').replaceAll('\r', '')}`) + END],
  ['a part after the end', SMALL + END + part('name="model"') + END],
  ['text before the start', `{"model":"large"}\r\n${SMALL}${END}`],
  ['no end', SMALL],
  ['two boundaries', SMALL + END, 'multipart/form-data; boundary=x1; boundary=x2'],
])('a form with %s is doubted', (_what, text, type) => {
  expect(told(text, type).doubt).toBeDefined();
});
