// A shared case is a folder with t.xsl, in.xml and expected.xml.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ParseOption, XmlC14NMode, XmlDocument } from 'libxml2-wasm';
import { xmlSandbox } from '../../adapters/xml/xml-sandbox.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { OWN_CASES, XSLT_2_CASES } from './own-xslt-cases.js';

const FOLDER = process.env.XSLT_CASES ?? join(PACKAGE_ROOT, '../shared/xslt-cases');

// A folder that was asked for must be there.
const hasFolder = Boolean(process.env.XSLT_CASES) || existsSync(FOLDER);

const sharedCases = (hasFolder ? readdirSync(FOLDER) : []).map((name) => {
  const [stylesheet, input, expected] = ['t.xsl', 'in.xml', 'expected.xml'].map((file) =>
    readFileSync(join(FOLDER, name, file), 'utf8'),
  );
  return { name, stylesheet, input, expected };
});

const xml = xmlSandbox();
afterAll(() => xml.close());

function canonical(text, stylesheet) {
  if (/method="text"/.test(stylesheet)) return text;
  const option = /indent="yes"/.test(stylesheet) ? ParseOption.XML_PARSE_NOBLANKS : ParseOption.XML_PARSE_DEFAULT;
  const document = XmlDocument.fromString(text, { option });
  try {
    // The canonical form hides CDATA.
    const sections = /cdata-section-elements/.test(stylesheet) ? text.match(/<!\[CDATA\[.*?\]\]>/gs) : null;
    return [document.canonicalizeToString({ mode: XmlC14NMode.XML_C14N_EXCLUSIVE_1_0, withComments: true }), sections];
  } finally {
    document.dispose();
  }
}

async function outcomeOnXsltProcessor({ stylesheet, input, expected }) {
  const result = await xml.transform({ stylesheet, input, engine: 'xslt-processor' }).catch(() => undefined);
  if (!result) return 'error';
  const [got, wanted] = [result.output, expected].map((text) => JSON.stringify(canonical(text, stylesheet)));
  return got === wanted ? 'right' : 'silent';
}

const documentedFaults = Object.fromEntries(
  [...readFileSync(join(PACKAGE_ROOT, 'docs/xslt.md'), 'utf8').matchAll(/^\| `([\w-]+)` +\| (silent|error) /gm)].map(
    ([, name, outcome]) => [name, outcome],
  ),
);

function describeCases(cases) {
  test.each(cases)('$name is right on libxslt', async ({ stylesheet, input, expected }: any) => {
    await xml.check({ kind: 'stylesheet', source: stylesheet });
    const { output } = await xml.transform({ stylesheet, input });
    expect(canonical(output, stylesheet)).toEqual(canonical(expected, stylesheet));
  });

  test.each(cases)('$name is on xslt-processor as docs/xslt.md says', async (example: any) => {
    expect(await outcomeOnXsltProcessor(example)).toBe(documentedFaults[example.name] ?? 'right');
  });
}

describe('our own cases', () => {
  describeCases(OWN_CASES);

  test('cover every fault that the docs list', () => {
    expect(OWN_CASES.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(documentedFaults)));
  });

  test.each(XSLT_2_CASES)('$name runs on xslt-processor, to which libxslt refers', async (example) => {
    const code = { kind: 'stylesheet', source: example.stylesheet } as const;
    await xml.check({ ...code, engine: 'xslt-processor' });
    expect(await outcomeOnXsltProcessor(example)).toBe('right');
    await expect(xml.check(code)).rejects.toThrow(/set xsltEngine to xslt-processor/);
  });
});

// They are not in the repository.
if (hasFolder)
  describe('the shared cases', () => {
    test('are found', () => expect(sharedCases).not.toEqual([]));
    if (sharedCases.length > 0) describeCases(sharedCases);
  });
