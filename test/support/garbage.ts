import { Readable } from 'node:stream';
import fc from 'fast-check';
import { Problem } from '../../domain/engine/problem.js';

const RUNS = Number(process.env.GARBAGE_RUNS ?? 60);
const SEED = Number(process.env.GARBAGE_SEED ?? 1);
/** Of the processor's time, so a busy machine does not matter. No input here is large enough to need a tenth of it. */
const HANG_MS = 2_000;

const NUMBERS = [
  '0',
  '-1',
  '00',
  '13',
  '24',
  '60',
  '99',
  '0000',
  '9999',
  '275761',
  '2147483648',
  '1e999',
  '9'.repeat(25),
];
const WORDS = ['__proto__', 'constructor', 'toString', 'null', 'NaN', 'true', '[]', '{}', '""'];
const MARKS = [
  ...'\0\t\n\r "\'\\/<>{}[]()&%$#@:;,.=+-*?|'.split(''),
  ...['\uFEFF', '\uD800', '\u2028', 'İ', '😀', '%E0', '&#x110000;', '&#0;', '<![CDATA[', '<!--', '{{', '}}', '${{'],
];
const hostile = fc.constantFrom(...NUMBERS, ...WORDS, ...MARKS);
// fast-check favours small numbers, which would put most edits at the start.
const place = fc.noBias(fc.nat(1e6));

const edit = fc.record({
  kind: fc.constantFrom('insert', 'cut', 'end', 'word', 'number', 'value', 'repeat', 'flood'),
  at: place,
  length: fc.integer({ min: 1, max: 12 }),
  text: hostile,
  number: fc.constantFrom(...NUMBERS),
  times: fc.constantFrom(2, 40, 3_000, 50_000),
});

function applyEdit(input: string, { kind, at, length, text, number, times }, maxLength) {
  const start = at % (input.length + 1);
  const [before, after] = [input.slice(0, start), input.slice(start)];
  const many = (piece) => piece.repeat(Math.min(times, Math.max(maxLength - input.length, 0) / (piece.length || 1)));
  function replaceOne(pattern, replacement) {
    const matches = [...input.matchAll(pattern)];
    const match = matches[at % matches.length];
    return match ? input.slice(0, match.index) + replacement + input.slice(match.index + match[0].length) : input;
  }
  return {
    insert: () => before + text + after,
    cut: () => before + after.slice(length),
    end: () => before,
    word: () => replaceOne(/\w+/g, text),
    number: () => replaceOne(/\d+/g, number),
    value: () => replaceOne(/"[^"]*"/g, text),
    repeat: () => before + many(after.slice(0, length)) + after,
    flood: () => before + many(text) + after,
  }[kind]();
}

/** Noise, and more often a valid sample with a few edits. */
function garbageLike(samples: string[], maxLength: number) {
  const noise = fc.string({ unit: fc.oneof(hostile, fc.string({ unit: 'binary', maxLength: 2 })), maxLength: 30 });
  const edited = fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) => edits.reduce((input, next) => applyEdit(input, next, maxLength), sample));
  return fc.oneof({ arbitrary: edited, weight: 6 }, { arbitrary: noise, weight: 1 });
}

export function sourceOf(content, encoding: BufferEncoding = 'utf8') {
  const bytes = Buffer.from(content, encoding);
  return { size: bytes.length, read: (range?) => Readable.from([bytes.subarray(range?.start, range?.end)]) };
}

/** What V8 says of a fault in the code, which some parsers would pass on inside a refusal. */
const SLIP =
  /Cannot read properties|is not a function|is not iterable|Invalid time value|Invalid code point|call stack/;

const holdsInvalidDate = (value, depth = 6) =>
  value instanceof Date
    ? Number.isNaN(value.getTime())
    : depth > 0 &&
      typeof value === 'object' &&
      Object.values(value ?? {}).some((it) => holdsInvalidDate(it, depth - 1));

/** Tests that `parse` takes its samples, and gives a result or a refusal for anything else. */
export function survives(name, samples: string[], parse, { refusal = Problem, maxLength = 60_000 }: any = {}) {
  async function attempt(input) {
    const before = process.cpuUsage();
    try {
      if (holdsInvalidDate(await parse(input))) throw new RangeError('The result holds an invalid date.');
    } catch (error: any) {
      const isRefusal = error instanceof refusal && !(error instanceof TypeError || error instanceof RangeError);
      if (!isRefusal || !error.message || SLIP.test(error.message)) throw error;
    }
    const spentMs = process.cpuUsage(before).user / 1000;
    if (spentMs > HANG_MS) throw new Error(`It took ${Math.round(spentMs)} ms.`);
  }

  test(
    `${name}`,
    async () => {
      for (const sample of samples) expect(await parse(sample)).toBeDefined();
      const property = fc.asyncProperty(garbageLike(samples, maxLength), attempt);
      const { counterexample, errorInstance } = await fc.check(property, {
        seed: SEED,
        numRuns: RUNS,
        endOnFailure: true,
      });
      const input = counterexample?.[0].replace(
        /(.{1,25}?)\1{20,}/gs,
        (all, piece) => `«${piece}»×${all.length / piece.length}`,
      );
      if (input !== undefined)
        throw new Error(`${JSON.stringify(input).slice(0, 2_000)}\n${(errorInstance as Error).stack?.slice(0, 1_000)}`);
    },
    60_000 + RUNS * 200,
  );
}
