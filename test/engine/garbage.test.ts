// Every parser of ours, fed noise and damaged samples. GARBAGE_RUNS and GARBAGE_SEED ask for more, and for others.
import { createHash, generateKeyPairSync } from 'node:crypto';
import { Readable } from 'node:stream';
import { readUserAgent } from '../../adapters/analytics/user-agent.js';
import { readCaptions, webVttOf } from '../../adapters/captions/caption-reader.js';
import { nextTimeOf } from '../../adapters/events/automations/cron.js';
import { evaluatorOf, inspect } from '../../adapters/events/automations/expressions.js';
import { renderText, renderUrl } from '../../adapters/events/automations/rendering.js';
import { readSession, sealSession } from '../../adapters/kaltura-session-string.js';
import { readResponseToken, responseLink } from '../../adapters/mail/response-token.js';
import { readTicket, ticketWriter } from '../../adapters/mail/tickets.js';
import { checkTokenPlaces } from '../../adapters/mail/token-places.js';
import { findSecrets } from '../../adapters/moderation/secrets.js';
import { readCertificate } from '../../adapters/saml/certificates.js';
import { readProviderMetadata } from '../../adapters/saml/metadata.js';
import { readFrabSchedule } from '../../adapters/schedules/frab-reader.js';
import { slidesTypeOf } from '../../adapters/schedules/slides-type.js';
import { secretBox } from '../../adapters/secret-box.js';
import { readEventBatch } from '../../adapters/sendgrid/event-batch.js';
import { normaliseWebhookKey } from '../../adapters/sendgrid/webhook-key.js';
import { mailboxesIn } from '../../adapters/smtp/mime-headers.js';
import { plainTextOf } from '../../adapters/smtp/plain-text.js';
import { readReturnedMail } from '../../adapters/smtp/returned-mail.js';
import { openPeopleFile } from '../../adapters/tables/people-file.js';
import { htmlToTextWith } from '../../adapters/text/html-text.js';
import { pathBelow } from '../../adapters/transports/remote-path.js';
import { parseServerAddress } from '../../adapters/transports/server-address.js';
import { PHP_FUNCTIONS } from '../../adapters/xml/php/php-functions.js';
import { phpRegex } from '../../adapters/xml/php/php-regex.js';
import { readXmlFile } from '../../adapters/xml/xml-file.js';
import { EXAMPLE_ID } from '../../api/http/fields.js';
import { listQuery } from '../../api/http/lists.js';
import { parseInput } from '../../api/http/validation.js';
import { KalturaException } from '../../api/kaltura/protocol/exception.js';
import { runMultirequest } from '../../api/kaltura/protocol/multirequest.js';
import { readBodyParameters, readUrlParameters } from '../../api/kaltura/protocol/v3-request.js';
import { commaList, decimal, unixTime } from '../../api/kaltura/protocol/values.js';
import { planImport } from '../../domain/conference/frab-import.js';
import { RemoteFault } from '../../domain/distribution/remote-fault.js';
import { isTargetPattern, mayDial } from '../../domain/engine/reachable-address.js';
import { searchWordsOf } from '../../domain/engine/search-words.js';
import { readDuration, readTime } from '../../domain/events/automations/waiting-time.js';
import { isEventPattern } from '../../domain/events/event-pattern.js';
import { parseMailbox } from '../../domain/identity/email-address.js';
import { permits, readPrivileges } from '../../domain/identity/privileges.js';
import { isAllowedTarget } from '../../domain/identity/return-to.js';
import { readDate } from '../../domain/identity/written-date.js';
import { DELIVERY_KEY_ARGUMENT, deliveryKeyOf } from '../../domain/messaging/delivery.js';
import { CONTENT_DEFAULTS } from '../../domain/messaging/email-template.js';
import { planMail } from '../../domain/messaging/mail-plan.js';
import { asHtml } from '../../domain/messaging/plain-body.js';
import { parseDeliveryKey } from '../../domain/messaging/provider-report.js';
import { isHardBounce, judgeRefusal } from '../../domain/messaging/relay-replies.js';
import { normaliseDomain } from '../../domain/messaging/sender-domain.js';
import { parseTemplate } from '../../domain/messaging/template-syntax.js';
import { sampleSchedule } from '../support/frab-samples.js';
import { sourceOf, survives } from '../support/garbage.js';
import { bounceOf, complaintOf } from '../support/returned-mails.js';
import { metadataOf, samlProvider } from '../support/saml-provider.js';
import { zipOf } from '../support/zip.js';

const NOW = new Date('2027-03-14T09:00:00Z');
const SHORT = { maxLength: 2_000 };
const idp = await samlProvider();
const secrets = secretBox(['a key that is long enough for the box']);
const php = (name): any => PHP_FUNCTIONS.get(name);
const deliveryKey = deliveryKeyOf({ bulkMessageId: EXAMPLE_ID, position: 7 });

describe('files', () => {
  async function readPeople(source) {
    const rows: unknown[] = [];
    for await (const batch of (await openPeopleFile(source)).batches()) rows.push(batch.rows);
    return rows;
  }
  // Each faulty row costs csv-parse an exception.
  const FEW_ROWS = { maxLength: 3_000 };
  const LISTS = [
    'email,first name,date of birth\r\nana@x.test,"Ana ""A"" B",14/03/1990\r\nBo <bo@x.test>,Bo,1990-03-14\r\n',
    'sep=;\nName;E-Mail\n"Berg; Ana";ana@x.test\n',
    'ana@x.test, "Berg, Bo" <bo@x.test>',
  ];
  survives('lists of people', LISTS, (text) => readPeople(sourceOf(text)), FEW_ROWS);
  const inUtf16 = Buffer.from('\uFEFFemail\tname\nana@x.test\tZoë\n', 'utf16le').toString('latin1');
  survives(
    'encodings',
    [inUtf16, 'email,name\nana@x.test,Zoë\n'],
    (bytes) => readPeople(sourceOf(bytes, 'latin1')),
    FEW_ROWS,
  );

  const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const relations = (...targets) =>
    `<Relationships>${targets.map(([type, to], at) => `<Relationship Id="r${at}" Type="${RELATION}/${type}" Target="${to}"/>`).join('')}</Relationships>`;
  const WORKBOOK = {
    '_rels/.rels': relations(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': relations(
      ['worksheet', 'sheet.xml'],
      ['sharedStrings', 'strings.xml'],
      ['styles', 'styles.xml'],
    ),
    'xl/workbook.xml': `<workbook xmlns:r="${RELATION}"><workbookPr date1904="0"/><sheets><sheet name="A" r:id="r0"/></sheets></workbook>`,
    'xl/strings.xml': '<sst count="2"><si><t>email</t></si><si><r><t>ana_x0040_x.test</t></r></si></sst>',
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy"/><numFmt numFmtId="165" formatCode="#,##0.00"/></numFmts>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>',
    'xl/sheet.xml':
      '<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>born</t></is></c></row><row r="2">' +
      '<c r="A2" t="s"><v>1</v></c><c r="B2" s="1"><v>32946</v></c><c r="C2" s="2"><v>1.5</v></c><c r="D2" t="d"><v>1990-03-14</v></c></row></sheetData></worksheet>',
  };
  for (const [part, xml] of Object.entries(WORKBOOK))
    survives(`a workbook's ${part}`, [xml], (text) => readPeople(sourceOf(zipOf({ ...WORKBOOK, [part]: text }))));
  survives("a workbook's archive", [zipOf(WORKBOOK).toString('latin1')], (bytes) =>
    readPeople(sourceOf(bytes, 'latin1')),
  );
  const slides = zipOf({ 'ppt/presentation.xml': '<p/>' }).toString('latin1');
  survives('slides', ['%PDF-1.7\n%%EOF\n', slides], (bytes) => slidesTypeOf(sourceOf(bytes, 'latin1')));

  const CAPTIONS = {
    SRT: '1\n00:00:01,000 --> 00:00:02,500\n<i>Hello</i> {\\an8}&amp; you\n\n2\n00:00:03,000 --> 00:00:04,000\nBye\n',
    WebVTT: 'WEBVTT\n\nNOTE a\n\nid\n00:01.000 --> 00:02.500 line:0\n<v Ana>Hello <00:01.500>&#233;</v>\n',
    TTML:
      '<tt xmlns="http://www.w3.org/ns/ttml" xmlns:ttp="http://www.w3.org/ns/ttml#parameter" ttp:frameRate="25" ttp:tickRate="10">' +
      '<body><div begin="1s"><p begin="00:00:01:12" dur="20t">Hello<br/><span end="3.5s">you</span></p></div></body></tt>',
  };
  for (const [format, sample] of Object.entries(CAPTIONS))
    survives(`${format} captions`, [sample], async (text) => webVttOf(await readCaptions(sourceOf(text))));

  const talk = { id: 1, date: '2100-03-13T10:00:00+01:00', start: '10:00', duration: '00:30', title: 'Timers' };
  const day = { date: '2100-03-13', rooms: { Hall: [{ ...talk, persons: [{ id: 2, public_name: 'Ana' }] }] } };
  const conference = {
    title: 'Days',
    start: '2100-03-13',
    end: '2100-03-14',
    time_zone_name: 'Europe/Berlin',
    days: [day],
  };
  const plan = async (text) => planImport(await readFrabSchedule(sourceOf(text)));
  survives("frab's XML", [sampleSchedule(), sampleSchedule(undefined, '')], plan);
  survives("frab's JSON", [JSON.stringify({ schedule: { conference } })], plan);
  survives('XML files', ['<?xml version="1.0" encoding="ISO-8859-1"?><a>b</a>'], (text) => readXmlFile(sourceOf(text)));
});

describe('mail', () => {
  const MAILBOXES = ['ana@x.test', '"Berg, Ana" <ana+1@bücher.test>', 'mailto:ana@x.test'];
  survives('addresses', MAILBOXES, parseMailbox);
  survives('lists of addresses', [MAILBOXES.join(', ')], mailboxesIn, SHORT);
  survives('domains', ['Mail.Example.test', 'bücher.test'], normaliseDomain, SHORT);

  const BODY =
    '<p>Hi {recipient.firstName|you} \\{ {{ticket}}</p><ul><li><a href="{join}">Join</a></li></ul><style>p{margin:0}</style>';
  const msgParamsMap: any = { recipient: { type: 'User' }, join: { type: 'MagicLink' } };
  const contentOf = (body): any => ({ ...CONTENT_DEFAULTS, subject: 'Hi', body, msgParamsMap });
  survives('templates', [BODY], parseTemplate);
  survives('the places of tokens', [BODY], (body) => checkTokenPlaces(contentOf(body), msgParamsMap) ?? true);
  survives('the text of a body', [BODY], (body) => plainTextOf(planMail(contentOf(body), {}).html), { refusal: Error });
  survives('HTML as text', [BODY], htmlToTextWith());
  survives('plain bodies', ['Hello,\n\nsee https://x.test/a?b=1. <3'], asHtml);

  const delivery = { email: 'ana@x.test', messageId: `<${EXAMPLE_ID}.1@x.test>` };
  const REPORTS = [bounceOf(delivery, undefined, { date: NOW }), complaintOf(delivery).replace(/^Date: .*\n/m, '')];
  survives('bounces and complaints', REPORTS, (text) => readReturnedMail(Buffer.from(text)));
  const judge = (reply) => [judgeRefusal({ stage: 'recipient', reply }), isHardBounce({ stage: 'recipient', reply })];
  survives("a relay's replies", ['550 5.1.1 No such user', '421-4.7.0 Too many\n421 messages'], judge, SHORT);
  const event = {
    [DELIVERY_KEY_ARGUMENT]: deliveryKey,
    event: 'bounce',
    email: 'a@x.test',
    timestamp: 1e9,
    type: 'blocked',
  };
  survives("SendGrid's events", [JSON.stringify([event])], (text) => readEventBatch(Buffer.from(text)));
  survives('delivery keys', [deliveryKey], parseDeliveryKey);
});

describe('tokens and keys', () => {
  const ticket = ticketWriter(secrets, 101, EXAMPLE_ID)('click', 7, 'note');
  survives('tickets', [ticket], (text) => readTicket(secrets, 'click', text));
  const link = new URL(
    responseLink(secrets, 'https://x.test', 101, { talkId: EXAMPLE_ID, userId: EXAMPLE_ID, email: 'a@x.test' }),
  );
  survives("speakers' links", [String(link.searchParams.get('token'))], (text) => readResponseToken(secrets, text));

  const open = (ks) => readSession(ks)?.open('secret');
  const session = { accountId: 101, type: 'user', userName: 'ana', expiresAt: NOW, privileges: new Map() } as const;
  survives('a KS', [sealSession(session, 'secret')], open);
  survives('a KS that is rightly signed', ['101;101;1900000000;2;7;ana;sview:*,setrole:a'], (content) =>
    open(Buffer.from(`${createHash('sha1').update(`secret${content}`).digest('hex')}|${content}`).toString('base64')),
  );
  survives(
    'privileges',
    ['iprestrict:192.0.2.1,urirestrict:/api/v1/entries/*'],
    (text) => {
      const read = readPrivileges(text);
      return typeof read === 'string' || permits(read, { ip: '192.0.2.1', path: '/api/v1/entries/1' });
    },
    SHORT,
  );

  const list = listQuery({ sortable: { name: true } }, 'name', {});
  survives('cursors', ['{"sort":"name","page":2,"after":["a","1"]}'], (text) =>
    parseInput(list, { cursor: Buffer.from(text).toString('base64url') }, 'query'),
  );

  const { publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  survives('webhook keys', [String(publicKey.export({ format: 'pem', type: 'spki' }))], normaliseWebhookKey, SHORT);
  survives('certificates', [idp.certificate], readCertificate, { maxLength: 20_000 });
  survives('SAML metadata', [metadataOf(idp)], readProviderMetadata);
});

describe("Kaltura's protocol", () => {
  const requestOf = (body, type): any =>
    Object.assign(Readable.from([Buffer.from(body)]), {
      is: (types) => [types].flat().includes(type),
      get: (name) => (name === 'Content-Length' ? String(Buffer.byteLength(body)) : undefined),
    });
  const FORM = 'ks=a&entry[name]=A+b&entry:tags=x&ids[0]=1&json=%7B%22a:b%22:[1]%7D';
  const JSON_BODY = '{"ks":"a","entry":{"name":"A","ids":[1,{"b":"c"}]},"entry:tags":"x"}';
  survives('forms', [FORM], (text) => readBodyParameters(requestOf(text, 'urlencoded'), async () => []));
  survives('JSON', [JSON_BODY], (text) => readBodyParameters(requestOf(text, 'json'), async () => []));
  survives('URLs', [`/service/media/action/get/entry%3Aid/1?${FORM}`], (originalUrl) =>
    readUrlParameters({ originalUrl, path: originalUrl.split('?')[0] } as any),
  );
  const inItsWords = { refusal: KalturaException };
  survives(
    'references to results',
    ['{1:result:objects:0:id}'],
    (id) => runMultirequest({ 1: {}, 2: { id } }, async () => ({ objects: [{ id: 1 }] })),
    inItsWords,
  );
  survives(
    'values',
    ['1, 1900000000'],
    (text) => [decimal, unixTime].map((it: any) => commaList(it).read(text, 'a')),
    inItsWords,
  );
});

describe('times', () => {
  survives('written dates', ['1990-03-14', '14.03.1990', '3/14/1990', '14 March 1990'], (text) => [
    readDate(text),
    readDate(text, 'dmy'),
  ]);
  survives('durations', ['90s', '2d'], (text) => new Date(+NOW + readDuration('for', text)));
  survives(
    'times to wait for',
    ['2027-03-15T09:00:00+01:00', '2027-03-15T09:00'],
    (text) => new Date(readTime(text, 'Europe/Berlin', +NOW)),
  );
  survives('time zones', ['Europe/Berlin'], (zone) => new Date(readTime('2027-03-15T09:00', zone, +NOW)));
  survives(
    'cron',
    ['0 9 * * MON', '*/15 1-5,7 L 2 *', '0 0 * * 5#2', '@daily'],
    (cron) => nextTimeOf({ cron, timeZone: 'Europe/Berlin' }, NOW),
    { maxLength: 200 },
  );

  const TIMES = [
    '2027-03-14T09:00:00+01:00',
    'Sun, 14 Mar 2027 09:00:00 GMT',
    '+1 week 2 days',
    '@1900000000',
    'tomorrow',
  ];
  survives("PHP's strtotime", TIMES, (text) => php('strtotime')(text, '1800000000'));
  survives("PHP's date formats", ['D, d M Y H:i:s O \\a\\t T', 'c r U N jS z W t L o y e'], (format) =>
    php('gmdate')(format, '1800000000'),
  );
  survives("PHP's timestamps", ['1800000000', '8640000000000', '-8640000000000'], (time) => [
    php('date')('c r W o z t L', time),
    php('strtotime')('+1 month', time),
  ]);
});

describe('other languages', () => {
  survives("PHP's urlencode", ['a b&ü~'], (text) => php('urlencode')(text, ''));
  survives("PHP's patterns", ['/<id>(?P<id>[[:alnum:]_]+?)\\x{e9}<\\/id>$/iU', '#a {1,2} \\# b#x'], phpRegex);

  const EXPRESSIONS = [
    'input.items.map(i, i * 2).size() > 1 ? "a" : input.?b.orValue("c")',
    'now + duration("1h")',
    '{"a": [1.5, 2u, b"x"]}',
  ];
  const evaluator = () => evaluatorOf({ now: NOW, parameters: {}, input: { items: [1, 2] } });
  survives('expressions', EXPRESSIONS, (source) => inspect(source) && evaluator()(source), SHORT);
  survives(
    'texts with expressions',
    ['Hi ${{ {"a": "}}"}.a }} and ${{ input.items[0] }}'],
    (text) => renderText(text, evaluator()),
    SHORT,
  );
  survives(
    'URLs with expressions',
    ['https://x.test/${{ input.items[0] }}?a=${{ "b c" }}'],
    (text) => renderUrl(text, evaluator()),
    SHORT,
  );
  survives('patterns of events', ['entry.*', 'custom.order.paid'], isEventPattern, SHORT);

  const remote = { refusal: RemoteFault, ...SHORT };
  survives(
    "servers' addresses",
    ['https://x.test:8443/in?a=1', 'x.test/in', '[2001:db8::1]:22'],
    (text) => parseServerAddress('https', text),
    remote,
  );
  survives('remote paths', ['talks/one.mp4'], (name) => pathBelow('/in', name), remote);
  survives(
    'allowed targets',
    ['10.0.0.0/8', 'fd00::/8', 'db.x.test'],
    (text) => isTargetPattern(text) && mayDial('x.test', '10.0.0.1', [text]),
    SHORT,
  );
  const allowed = { returnToAllowList: ['https://app.x.test/in'] };
  survives(
    'return addresses',
    ['https://app.x.test/in/a?b', '/console'],
    (text) => isAllowedTarget(text, allowed, 'https://x.test'),
    SHORT,
  );
  survives(
    'user agents',
    ['Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/140.0 Safari/537.36'],
    readUserAgent,
    { maxLength: 300 },
  );
  survives('search words', ['Café "timers" 東京 o’clock'], searchWordsOf);
  survives(
    'secrets in text',
    ['Card 4111 1111 1111 1111, password: hunter2x9, ana@x.test, DE89 3704 0044 0532 0130 00'],
    findSecrets,
  );
});

test('what garbage once broke has its right result', async () => {
  const cueOf = async (words) =>
    (await readCaptions(sourceOf(`1\n00:00:01,000 --> 00:00:02,000\n${words}\n`))).cues[0].text;
  expect(await cueOf(`a&#${'9'.repeat(400)};`)).toBe('a\uFFFD');
  expect(await cueOf(`${' '.repeat(900_000)}b`)).toBe('b');
  expect(phpRegex(`/a${'\n'.repeat(900_000)}b/x\n`).source).toBe('ab');
  expect(phpRegex(`/a{${'1'.repeat(900_000)}/`).source).toHaveLength(900_002);
  expect(plainTextOf([{ text: '<p>A <constructor>new</constructor> day</p>' }])).toEqual([{ text: 'A new day' }]);
  for (const flags of ['', 'x']) expect(() => phpRegex(`/${'['.repeat(500_000)}/${flags}`)).toThrow(/Unterminated/);
  expect(() => evaluatorOf({ now: NOW, parameters: {} })(`now + duration("${'9'.repeat(25)}h")`)).toThrow(
    /outside the calendar/,
  );
  expect(() => readUrlParameters({ originalUrl: '/a/%E0', path: '/a/%E0' } as any)).toThrow(/percent-encoding/);
});
