import { nextTimeOf } from '../../../adapters/events/automations/cron.js';
import { evaluatorOf } from '../../../adapters/events/automations/expressions.js';
import { isMet, render, renderUrl } from '../../../adapters/events/automations/rendering.js';
import { readDuration, readTime } from '../../../domain/events/automations/waiting-time.js';

const now = new Date('2027-03-14T09:00:00Z');
const input = {
  n: 2,
  half: 0.5,
  name: 'Ana & "Bo"/é',
  list: [1, 2, 3],
  none: null,
  constructor: 'x',
  hostile: '${{ 1 }}',
};
const evaluate = evaluatorOf({ now, parameters: {}, input });
const refusal = (code, message = /./) => expect.objectContaining({ code, message: expect.stringMatching(message) });

test.each([
  ['input.n + 1', 3],
  ['input.half * 3.0', 1.5],
  ['input.n > 1.5', true],
  ['10 - (4 - 1)', 7],
  ['-(1 + 2) * 2 % 4', -2],
  ['0.00000000001 > 0.0', true],
  ['!(true && false) ? "a" : "b"', 'a'],
  [String.raw`r"\n" + '😀'`, String.raw`\n😀`],
  ['input.list.filter(n, n > 1).map(n, {"n": n})[0]', { n: 2 }],
  ['input.list.exists(n, n == 3) && 2 in input.list', true],
  ['has(input.nope) || has(input.n)', true],
  ['input.?nope.orValue("else")', 'else'],
  ['input[?"nope"].or(input.?n).value()', 2],
  ['input.none == null', true],
  ['input.constructor', 'x'],
  ['has(parameters.toString)', false],
  ['cel.bind(twice, input.n * 2, twice + twice)', 8],
  ['now + duration("72h")', '2027-03-17T09:00:00.000Z'],
  ['timestamp("2027-03-14T10:00:00Z") - now', '3600s'],
  ['bytes("a:b").base64()', 'YTpi'],
  ['input.name.split(" ").join("-").lowerAscii()', 'ana-&-"bo"/é'],
])('%s gives %j', (source, expected) => {
  expect(evaluate(source)).toEqual(expected);
});

test('a text that is one expression keeps its type, and any other stays text', () => {
  const written = {
    whole: '${{ input.list }}',
    among: 'n=${{input.n}}, ${{ input.none }}${{ input.list }} {{firstName}}',
    braces: '${{ {"a": {"b": "}}"}} }}',
    escaped: "${{ '${{' }}price}}",
    absent: '${{ input.?nope }}',
    twice: '${{ input.hostile }}',
  };
  expect(render(written, evaluate)).toEqual({
    whole: [1, 2, 3],
    among: 'n=2, [1,2,3] {{firstName}}',
    braces: { a: { b: '}}' } },
    escaped: '${{price}}',
    twice: '${{ 1 }}',
  });
});

test('a value in a URL is one part of it, unless it stands first', () => {
  expect(renderUrl('${{ "https://x.test/a" }}/${{ input.name }}?q=${{ "1&b=2" }}', evaluate)).toBe(
    'https://x.test/a/Ana%20%26%20%22Bo%22%2F%C3%A9?q=1%26b%3D2',
  );
  expect(() => renderUrl('https://x.test/a/${{ ".." }}/b', evaluate)).toThrow(refusal('invalidUrl'));
});

test('a failure names the expression and the cause', () => {
  expect(() => evaluate('input.nope')).toThrow(refusal('expressionFailed', /input\.nope.*No such key: nope/));
  expect(() => evaluate('1.0 / 0.0')).toThrow(refusal('expressionFailed', /no number that JSON can hold/));
  expect(() => isMet('input.n', evaluate)).toThrow(refusal('expressionFailed', /neither true nor false/));
});

test.each([
  ['doubles a list', `[[1]]${'.map(a, a + a)'.repeat(40)}`],
  ['doubles a text', `["x"]${'.map(a, a + a)'.repeat(40)}`],
  ['shares its parts', `[1]${'.map(a, [a, a])'.repeat(40)}`],
  ['hides its cost behind an or', `size([[1]]${'.map(a, a + a)'.repeat(40)}) > 0 || true ? [1] : [2]`],
  ['backtracks', `"${'a'.repeat(60)}!".matches("^(a+)+$")`],
])('an expression that %s is stopped, and the next one works', (_, source) => {
  expect(() => evaluatorOf({ now, parameters: {} })(source)).toThrow(refusal('expressionTooCostly'));
  expect(evaluate('[1] + [2]')).toEqual([1, 2]);
});

test('expressions that are each quick enough are stopped when they add up', () => {
  const shared = evaluatorOf({ now, parameters: {} });
  expect(() => {
    for (;;) shared(`"${'a'.repeat(20)}!".matches("^(a+)+$")`);
  }).toThrow(refusal('expressionTooCostly'));
});

test('durations and times are read as people write them', () => {
  expect(['90s', '1h30m', '1d 12h', '1.5w'].map((it) => readDuration('for', it) / 1000)).toEqual([
    90, 5400, 129_600, 907_200,
  ]);
  for (const wrong of ['', '3', '3 days', '-1d', '731d', 3])
    expect(() => readDuration('for', wrong)).toThrow(refusal('invalidDuration'));

  const at = (time, zone?) => new Date(readTime(time, zone, now.getTime())).toISOString();
  expect(at('2027-04-01T09:00:00+02:00')).toBe('2027-04-01T07:00:00.000Z');
  expect(at('2027-04-01T09:00', 'America/Chicago')).toBe('2027-04-01T14:00:00.000Z');
  expect(at('2001-01-01T00:00:00Z')).toBe(now.toISOString());
  for (const wrong of ['2027-04-01T09:00', '2027-02-30T09:00:00Z', '2040-01-01T00:00:00Z', null])
    expect(() => at(wrong)).toThrow(refusal('invalidTime'));
});

test.each([
  ['keeps its hour over a change', '0 9 * * *', '2027-03-27T00:00Z', ['03-27T08:00', '03-28T07:00', '03-29T07:00']],
  ['runs after a gap', '30 2 * * *', '2027-03-27T00:00Z', ['03-27T01:30', '03-28T01:00', '03-29T00:30']],
  [
    'runs once in an hour that repeats',
    '30 2,14 * * *',
    '2027-10-31T00:00Z',
    ['10-31T00:30', '10-31T13:30', '11-01T01:30'],
  ],
  ['stays hourly', '30 * * * *', '2027-10-31T00:00Z', ['10-31T00:30', '10-31T01:30', '10-31T02:30']],
])('a schedule in Berlin %s', (_, cron, start, expected) => {
  let time: any = new Date(start);
  const times = expected.map(() => (time = nextTimeOf({ cron, timeZone: 'Europe/Berlin' }, time)));
  expect(times.map((each) => each.toISOString().slice(5, 16))).toEqual(expected);
});
