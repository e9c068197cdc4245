import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { comparedPeriod, presetPeriod, spanOf } from '../../domain/analytics/period.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';

test.each([
  ['last7days', '2024-05-25', '2024-05-31'],
  ['last30days', '2024-05-02', '2024-05-31'],
  ['last3months', '2024-03-01', '2024-05-31'],
  ['last12months', '2023-06-01', '2024-05-31'],
  ['currentWeek', '2024-05-27', '2024-05-31'],
  ['currentMonth', '2024-05-01', '2024-05-31'],
  ['currentQuarter', '2024-04-01', '2024-05-31'],
  ['currentYear', '2024-01-01', '2024-05-31'],
  ['previousMonth', '2024-04-01', '2024-04-30'],
])('on 31 May 2024, %s is %s to %s', (preset: any, from, to) => {
  expect(presetPeriod(preset, '2024-05-31')).toEqual({ from, to });
});

test.each([
  ['previousPeriod', '2025-01-04', '2025-01-31'],
  ['previousMonth', '2025-01-01', '2025-01-31'],
  ['previousYear', '2024-02-01', '2024-02-29'],
  ['2020-06-10', '2020-06-10', '2020-07-07'],
])('February 2025 and %s: %s to %s', (compareTo, from, to) => {
  expect(comparedPeriod({ from: '2025-02-01', to: '2025-02-28' }, compareTo)).toEqual({ from, to });
});

test('a day on which the clocks change has 23 hours, and weeks begin on Monday', () => {
  expect(spanOf({ from: '2025-03-30', to: '2025-03-30' }, 'Europe/Berlin', 'hour').buckets).toHaveLength(23);
  expect(spanOf({ from: '2025-03-01', to: '2025-03-10' }, 'UTC', 'week').buckets.map(({ key }) => key)).toEqual([
    '2025-03-01',
    '2025-03-03',
    '2025-03-10',
  ]);
});

test('every text of the dashboards is in all nine other languages, with its placeholders', () => {
  const folder = join(PACKAGE_ROOT, 'web/analytics');
  const { phrases } = JSON.parse(readFileSync(join(folder, 'phrasebook.json'), 'utf8'));
  const texts = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) => readFileSync(join(folder, file), 'utf8').split('\n'))
    .filter((line) => !/\blog\(|new Error|endsWith|'Authenticated'/.test(line))
    .flatMap((line) => [...line.matchAll(/'([A-Z][a-z ][^']*)'/g)].map(([, text]) => text));
  expect(texts.length).toBeGreaterThan(150);
  expect(texts.filter((text) => !(text in phrases))).toEqual([]);
  const placeholdersOf = (text) => (text.match(/\{\w+\}/g) ?? []).toSorted();
  for (const [english, translations] of Object.entries<any>(phrases))
    expect(translations.map(placeholdersOf)).toEqual(Array(9).fill(placeholdersOf(english)));
});
