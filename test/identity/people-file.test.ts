import { Readable } from 'node:stream';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import writeXlsxFile from 'write-excel-file/node';
import { openPeopleFile } from '../../adapters/tables/people-file.js';
import { changeProfile } from '../../domain/identity/profile.js';

async function read(content, { chunkSize = 65_536, ...options }: any = {}) {
  const bytes = Buffer.from(content);
  function* chunks({ start, end }) {
    for (let at = start; at < end; at += chunkSize) yield bytes.subarray(at, Math.min(at + chunkSize, end));
  }
  const source = {
    size: bytes.length,
    read: (range = { start: 0, end: bytes.length }) => Readable.from(chunks(range), { objectMode: false }),
  };
  const file = await openPeopleFile(source, options);
  const rows: any[] = [];
  for await (const batch of file.batches()) rows.push(...batch.rows);
  const people = rows
    .filter((row) => row.email)
    .map(({ email, changes }) => ({ email, ...changeProfile(undefined, changes) }));
  return { ...file, people, emails: people.map((person) => person.email), rejected: rows.filter((row) => row.reason) };
}

const TABLE = [
  ['email', 'firstName', 'lastName', 'ticketType'],
  ['ana@x.test', 'Ana', 'Berg', 'Day; 20 €'],
  ['soren@x.test', 'Søren', 'O’Dea', 'Speaker, "keynote"'],
  ['zoe@x.test', 'Zoë', 'Müller', 'Two\nlines'],
];
const csv = (table, separator = ',', end = '\n') =>
  table
    .map(
      (row) =>
        row
          .map((cell) => (cell.includes(separator) || /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
          .join(separator) + end,
    )
    .join('');
const withHeader = (...header) => csv([header, ...TABLE.slice(1)]);
const xlsx = (sheets) => writeXlsxFile(sheets).toBuffer();
const CLEAN = csv(TABLE);

describe('every way of saving one list gives the same people', () => {
  const expected = TABLE.slice(1).map(([email, firstName, lastName, ticketType]) =>
    expect.objectContaining({
      email,
      firstName,
      lastName,
      fullName: `${firstName} ${lastName}`,
      attributes: { ticketType },
    }),
  );

  test.each([
    ['clean', CLEAN, { encoding: 'utf-8', separator: ',' }],
    ['a byte-order mark', `\uFEFF${CLEAN}`, { encoding: 'utf-8' }],
    [
      'Excel’s Unicode text',
      iconv.encode(csv(TABLE, '\t', '\r\n'), 'utf-16le', { addBOM: true }),
      { encoding: 'utf-16le', separator: '\t' },
    ],
    ['UTF-16 big-endian', iconv.encode(CLEAN, 'utf-16be', { addBOM: true }), { encoding: 'utf-16be' }],
    ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16le'), { encoding: 'utf-16le' }],
    [
      'Windows-1252 and semicolons',
      iconv.encode(csv(TABLE, ';', '\r\n'), 'windows-1252'),
      { encoding: 'windows-1252', separator: ';' },
    ],
    [
      'two encodings pasted together',
      Buffer.concat([Buffer.from(csv(TABLE.slice(0, 3))), iconv.encode(csv(TABLE.slice(3)), 'windows-1252')]),
      {},
    ],
    ['decomposed accents', CLEAN.normalize('NFD'), {}],
    ['bars', csv(TABLE, '|'), { separator: '|' }],
    ['sep=', `sep=;\r\n${csv(TABLE, ';')}`, { separator: ';' }],
    ['mixed line ends', TABLE.map((row, index) => csv([row], ',', ['\r\n', '\r', '\n', '\r\r\n'][index])).join(''), {}],
    ['no last line end', CLEAN.trimEnd(), {}],
    ['empty rows', `\n,,,\n${csv(TABLE, ',', '\n\n,,,\n  \n')}`, {}],
    ['empty columns', csv(TABLE.map((row) => ['', ...row, '', ''])), {}],
    ['a title', `Guests; spring, 2027\nExported by,desk@x.test\n\n${CLEAN}`, {}],
    ['headers in words', withHeader('E-Mail Address', 'First name', 'Surname', 'Ticket type'), {}],
    ['headers in capitals', withHeader('EMAIL', 'FIRST_NAME', 'LAST NAME', 'TICKET TYPE'), {}],
    ['an unknown word for email', withHeader('Sähköposti', 'first-name', 'last-name', 'ticket_type'), {}],
    [
      'stray spaces',
      csv(TABLE.map((row) => row.map((cell) => (/[,"\n]/.test(cell) ? cell : ` ${cell}\u00a0`)))).replaceAll(
        ',"',
        ', "',
      ),
      {},
    ],
    ['addresses in capitals', CLEAN.replace('ana@x.test', 'Ana@X.TEST'), {}],
    [
      'Name <address>',
      csv([
        ['Recipient', 'ticketType'],
        ...TABLE.slice(1).map(([email, first, last, ticket]) => [`${first} ${last} <${email}>`, ticket]),
      ]),
      {},
    ],
    [
      'one name column',
      csv([
        ['Name', 'Email', 'ticketType'],
        ...TABLE.slice(1).map(([email, first, last, ticket]) => [`${first} ${last}`, email, ticket]),
      ]),
      {},
    ],
  ])('%s', async (_, content, found) => {
    for (const chunkSize of [65_536, 7])
      expect(await read(content, { chunkSize })).toMatchObject({ ...found, people: expected, rejected: [] });
  });

  test('xlsx, on the second sheet and under a title', async () => {
    const file = await xlsx([
      { sheet: 'Notes', data: [['Read me']] },
      { sheet: 'Guests', data: [['Spring'], [], ...TABLE] },
    ]);
    expect(await read(file)).toMatchObject({ format: 'xlsx', sheet: 'Guests', people: expected, rejected: [] });
  });
});

test('whatever a spreadsheet writes is read back', () => {
  const cell = fc
    .array(fc.constantFrom('a', 'é', ',', ';', '\t', '|', '"', '\n', ' '), { maxLength: 6 })
    .map((letters) => `x${letters.join('')}x`);
  const [separators, ends] = [fc.constantFrom(',', ';', '\t', '|'), fc.constantFrom('\n', '\r\n', '\r')];
  return fc.assert(
    fc.asyncProperty(
      fc.array(cell, { minLength: 1 }),
      separators,
      ends,
      fc.integer({ min: 1, max: 50 }),
      async (notes, separator, end, chunkSize) => {
        const table = [['note', 'email'], ...notes.map((note, index) => [note, `p${index}@x.test`])];
        expect(
          (await read(csv(table, separator, end), { chunkSize })).people.map((person) => person.attributes.note),
        ).toEqual(notes);
      },
    ),
  );
});

test.each([
  ['one column and no header', 'ana@x.test\nbo@x.test\n', [null, null]],
  ['a mail program’s list', 'Ana Berg <ana@x.test>\n"Berg, Bo" <bo@x.test>\n', ['Ana Berg', 'Berg, Bo']],
  ['a comma in a name, unquoted', 'Berg, Ana <ana@x.test>\nBo <bo@x.test>\n', ['Berg, Ana', 'Bo']],
  ['a comma beside semicolons', 'email;name\nana@x.test;Berg, Ana\nbo@x.test;Berg, Bo\n', ['Berg, Ana', 'Berg, Bo']],
  ['quotes inside a name', 'email,name\nana@x.test,Ana "A" Berg\nmailto:bo@x.test,Bo\n', ['Ana "A" Berg', 'Bo']],
])('%s', async (_, content, names) => {
  const { people, rejected } = await read(content);
  expect([people.map((person) => [person.email, person.fullName]), rejected]).toEqual([
    [
      ['ana@x.test', names[0]],
      ['bo@x.test', names[1]],
    ],
    [],
  ]);
});

test('a bad row is rejected with its line and reason, and stops no other', async () => {
  const lines = [
    'email,name',
    'a@x.test,"Two',
    'lines"',
    '',
    'b@,B',
    'c@x.test,"Unclosed',
    'd@x.test,D',
    'e@x.test,"Berg, E"',
    ',F',
    'g@x.test,Berg, G',
    'h@x.test,N\0L',
    'i@x.test j@x.test,I',
    `k@x.test,${'k'.repeat(300_000)}`,
    'z@x.test,Z',
  ];
  const { emails, rejected } = await read(lines.join('\r\n'));
  expect(emails).toEqual(['a@x.test', 'd@x.test', 'e@x.test', 'z@x.test']);
  expect(rejected.map(({ line, code }) => [line, code])).toEqual([
    [5, 'invalidEmail'],
    [6, 'unreadableRow'],
    [9, 'missingEmail'],
    [10, 'extraCells'],
    [11, 'invalidValue'],
    [12, 'invalidEmail'],
    [13, expect.any(String)],
  ]);
});

test('a mistyped first address is rejected, and not taken for a header', async () => {
  expect(await read('ana@x\nbo@x.test\n')).toMatchObject({ emails: ['bo@x.test'], rejected: [{ line: 1 }] });
});

test('xlsx numbers read as the sheet shows them, and dates as dates', async () => {
  const row = [
    'a@x.test',
    { value: 2134, type: Number, format: '00000' },
    { value: new Date('1990-02-01'), type: Date, format: 'mm/dd/yy' },
    4_915_112_345_678,
  ];
  const { people } = await read(await xlsx([['email', 'zip', 'Date of birth', 'phone'], row]));
  expect(people).toMatchObject([{ zip: '02134', dateOfBirth: '1990-02-01', attributes: { phone: '4915112345678' } }]);
});

test('a date that could be read two ways is not guessed', async () => {
  const file = 'email,dob\na@x.test,01/02/1990\nb@x.test,31.12.1990\nc@x.test,"March 4, 1990"\n';
  expect(
    (await read(`${file}d@x.test,0/0/00\n`)).people.map((person) => [person.dateOfBirth, person.attributes]),
  ).toEqual([
    [null, { dateOfBirthAsWritten: '01/02/1990' }],
    ['1990-12-31', {}],
    ['1990-03-04', {}],
    [null, {}],
  ]);
  expect((await read(file, { dateOrder: 'dmy' })).people[0].dateOfBirth).toBe('1990-02-01');
});

test.each([
  ['a pasted To line', 'Ana <a@x.test>; "Berg, Bo" <b@x.test>;'],
  ['a row of addresses', 'a@x.test, b@x.test'],
  [
    'Google Contacts',
    'Name,E-mail 1 - Value,E-mail 2 - Value\nA,a@x.test ::: a2@x.test,a3@x.test\nB,b@x.test,b2@x.test',
  ],
  ['invisible characters and text marks', "email\n\u202aa@x.test\u200b\n'b@x.test"],
  ['hundreds of empty columns', `email${','.repeat(300)}\na@x.test\nb@x.test`],
  ['the word email in a row of data', 'a@x.test,A,web\nb@x.test,B,web\n,C,email'],
])('%s gives both people', async (_, content) => {
  expect((await read(content)).emails).toEqual(['a@x.test', 'b@x.test']);
});

test('two columns or two sheets of addresses are refused until one is named', async () => {
  const columns = 'Buyer Email,Attendee Email\na@x.test,b@x.test\n';
  await expect(read(columns)).rejects.toThrow(/"Buyer Email" and "Attendee Email".*emailColumn/);
  expect((await read(columns, { emailColumn: 'attendee email' })).emails).toEqual(['b@x.test']);
  const sheets = await xlsx([
    { sheet: 'Read me', data: [['help@x.test']] },
    { sheet: 'Guests', data: [['b@x.test']] },
  ]);
  await expect(read(sheets)).rejects.toThrow(/"Read me" and "Guests".*sheet/);
  expect((await read(sheets, { sheet: 'guests' })).emails).toEqual(['b@x.test']);
});

test.each([
  [
    'rows swallowed by stray quotes',
    'email,note\na@x.test,"big\nb@x.test,x\nc@x.test,27"\nz@x.test,',
    /runs on over other rows/,
  ],
  ['an opt-out that is neither yes nor no', 'email,unsubscribed\na@x.test,maybe\nz@x.test,None', /yes or no/],
])('%s are reported', async (_, content, reason) => {
  expect(await read(content)).toMatchObject({
    emails: ['z@x.test'],
    rejected: [{ line: 2, reason: expect.stringMatching(reason) }],
  });
});

test('a stray byte, NUL padding and a date as a count of days spoil nothing else', async () => {
  const file = Buffer.concat([
    Buffer.from('email,name,dob,note\nzoe@x.test,Zoë Müller\0\0,33238,caf'),
    Buffer.from([0xe9]),
  ]);
  expect((await read(file)).people).toMatchObject([
    { fullName: 'Zoë Müller', dateOfBirth: '1990-12-31', attributes: { note: 'café' } },
  ]);
});

test('another code page is refused until it is named', async () => {
  const file = iconv.encode('email,name\nivan@x.test,Иван Петров\n', 'windows-1251');
  await expect(read(file)).rejects.toMatchObject({ code: 'unknownEncoding' });
  expect((await read(file, { encoding: 'windows-1251' })).people[0].fullName).toBe('Иван Петров');
});

test.each([
  ['emptyFile', ' \n\n'],
  ['noEmailColumn', 'name,city\nAna,Oslo\n'],
  ['notText', Buffer.from('89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489', 'hex')],
  ['unreadableFile', Buffer.from('504b030400000000', 'hex')],
  ['unreadableFile', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['tooManyColumns', `email${',x'.repeat(100_000)}\na@x.test\n`],
])('%s is said in so many words', async (code, content) => {
  await expect(read(content)).rejects.toMatchObject({ name: 'Problem', code });
});

test('a damaged workbook is read or refused, and never crashes the reader', async () => {
  const workbook = await xlsx(TABLE);
  await fc.assert(
    fc.asyncProperty(fc.nat(workbook.length - 1), fc.nat(255), async (position, byte) => {
      const damaged = Buffer.from(workbook).fill(byte, position, position + 1);
      expect(
        await read(damaged).then(
          () => 'read',
          (error) => error.name,
        ),
      ).toMatch(/^(read|Problem)$/);
    }),
  );
});
