import fc from 'fast-check';
import { normaliseAddress, parseMailbox } from '../../domain/identity/email-address.js';
import { attributeName } from '../../domain/identity/field-names.js';
import { changeProfile } from '../../domain/identity/profile.js';
import { readDate } from '../../domain/identity/written-date.js';

describe('addresses', () => {
  const typed = fc
    .array(fc.constantFrom('a', 'B', 'ü', 'İ', '@', '.', 'x.test', '+', "'", ' ', '\n', ',', '<', '>', '/', '%41'))
    .map((pieces) => pieces.join(''));

  test('match whatever their case, and normalising twice changes nothing', () =>
    fc.assert(
      fc.property(fc.emailAddress(), (address) => {
        const normal = normaliseAddress(address);
        expect([normaliseAddress(` ${address.toUpperCase()} `), normal && normaliseAddress(normal)]).toEqual([
          normal,
          normal,
        ]);
      }),
    ));

  test('never hold anything that could name a second recipient or start a header', () =>
    fc.assert(
      fc.property(typed, typed, (before, after) =>
        /^[^\s,;<>@]+@[a-z\d.-]+$/.test(parseMailbox(`${before}a@x.test${after}`)?.address ?? 'none@x'),
      ),
      { numRuns: 2000 },
    ));

  test.each([
    ["e.o'hara+vip@x.test", "e.o'hara+vip@x.test"],
    ['di@Bücher.test', 'di@xn--bcher-kva.test'],
    ['<a@x.test>;', 'a@x.test'],
    ...[
      'a@x',
      'a..b@x.test',
      'a@x.test, b@x.test',
      'a@x.test <b@x.test>',
      'a@-x.test',
      'a@1.2.3.4',
      `${'a'.repeat(65)}@x.test`,
    ].map((text) => [text, undefined]),
  ])('%s is %s', (text, address) => {
    expect(parseMailbox(text)?.address).toBe(address);
  });
});

test('a header names the same attribute however its words are joined or cased', () =>
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[a-z]{2,6}$/), { minLength: 1, maxLength: 4 }), (words) => {
      const name = attributeName(words.join(' '));
      expect([words.join('_').toUpperCase(), words.join('-'), name].map(attributeName)).toEqual([name, name, name]);
    }),
  ));

test('a written date is read right or not at all', () =>
  fc.assert(
    fc.property(fc.date({ min: new Date('1900-01-01'), max: new Date('2099-12-31'), noInvalidDate: true }), (day) => {
      const date = day.toISOString().slice(0, 10);
      const [y, m, d] = date.split('-').map(Number);
      expect([readDate(date), readDate(`${d}.${m}.${y}`), readDate(`${m}/${d}/${y}`, 'mdy')]).toEqual([
        { date },
        { date },
        { date },
      ]);
      expect([{ date }, { fault: 'ambiguous' }]).toContainEqual(readDate(`${m}/${d}/${y}`));
    }),
  ));

test.each([
  ['Ana van Dijk', 'Ana', 'van Dijk'],
  ['van Dijk, Ana', 'Ana', 'van Dijk'],
  ['Dr. Ana Berg, PhD', 'Ana', 'Berg'],
  ['Ana', 'Ana', null],
])('the name %s has the parts %s and %s', (fullName, firstName, lastName) => {
  expect(changeProfile(undefined, { fullName })).toMatchObject({ fullName, firstName, lastName });
});

test('importing the same full name again keeps parts that were corrected', () => {
  const corrected = changeProfile(undefined, { fullName: 'Mary Ann Lee', firstName: 'Mary Ann', lastName: 'Lee' });
  expect(changeProfile(corrected, { fullName: 'Mary Ann Lee' })).toEqual(corrected);
});
