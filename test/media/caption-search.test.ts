import { expectProblem } from '../support/http-client.js';
import { startLanguageModel } from '../support/language-model-server.js';
import { usePlatform } from '../support/platform.js';
import { storeEntry } from '../support/stored-entries.js';

const model = await startLanguageModel();
const platform = usePlatform({ worker: false, settings: model.settings.anthropic });
beforeEach(() => model.reset());
afterAll(() => model.close());

const stamp = (seconds) => new Date(seconds * 1000).toISOString().slice(11, 23);

/** A line every five seconds. */
async function saying(lines, name = 'Keynote') {
  const { id } = await storeEntry(platform, platform.api, { name });
  const cues = lines.map((line, index) => `${stamp(5 * index)} --> ${stamp(5 * index + 4)}\n${line}`);
  const caption = await platform.api.upload(`/entries/${id}/captions?language=en`, ['WEBVTT', ...cues].join('\n\n'));
  return { id, caption };
}

const search = async (q, more = '') =>
  (await platform.api.get(`/captions/search?q=${encodeURIComponent(q)}${more}`)).hits;
const filler = (count) => Array(count).fill('And so we went on with the rest of the morning programme.');

test('a hit has the time of its own cue, wherever that lies in a passage', async () => {
  await saying(
    Array.from({ length: 30 }, (_, index) => `This is the line that is known as word${index}x to all of us.`),
  );
  for (let index = 0; index < 30; index++)
    expect(await search(`word${index}x`)).toMatchObject([{ start: 5 * index, matches: [`word${index}x`] }]);
});

test.each([
  ['TIMERS', 'A durable timer outlives it.', ['timer']],
  ['cafe', 'We meet in the Café.', ['Café']],
  ['What is replaying?', 'It is a replay of the history.', ['replay']],
  ['時計', '古い時計があります', ['時', '計']],
  ["'); drop -- & | ! <b>", 'Do not drop 1 &lt; 2.', ['drop']],
])('%s finds %s', async (q, line, matches) => {
  await saying([...filler(3), line, ...filler(3)]);
  expect(await search(q)).toMatchObject([{ entryName: 'Keynote', language: 'en', start: 15, matches }]);
});

test('a phrase that runs over two cues comes before one of its words', async () => {
  await saying(['Timers, timers and more timers.'], 'One word');
  await saying([...filler(7), 'It is a durable', 'timer, you see.', ...filler(7)], 'Both words');
  expect((await search('durable timer'))[0]).toMatchObject({ entryName: 'Both words', start: 35 });
  expect(await search('?!')).toEqual([]);
});

test('it finds nothing of other accounts, of entries that are not playable, or of captions that are gone', async () => {
  const { api } = platform;
  const [kept, rejected, replaced] = [
    await saying(['Alpha'], 'Kept'),
    await saying(['Alpha']),
    await saying(['Alpha']),
  ];
  await api.post(`/entries/${rejected.id}/reject`, {});
  await api.upload(`/assets/${replaced.caption.id}/content`, '1\n00:00:01,000 --> 00:00:02,000\nBeta\n');
  expect([await search('alpha'), await search('beta')]).toMatchObject([
    [{ entryId: kept.id }],
    [{ entryId: replaced.id, start: 1 }],
  ]);
  const category = await api.post('/categories', { name: 'Talks' });
  await api.post(`/categories/${category.id}/entries`, { entryId: kept.id });
  expect([
    await search('alpha beta', `&categoryId=${category.id}`),
    await search('alpha beta', `&entryId=${replaced.id}`),
  ]).toMatchObject([[{ entryId: kept.id }], [{ entryId: replaced.id }]]);
  expect((await (await platform.newAccount()).get('/captions/search?q=alpha')).hits).toEqual([]);
});

describe('an answer', () => {
  const ask = (q) => platform.api.request('POST', '/captions/answer', { body: { q } });

  test('keeps only the sentences that rest on a passage', async () => {
    await saying(['A durable timer outlives its process.']);
    model.reply = () => ({
      sentences: [
        { text: 'It outlives.', passages: [1, 1, 7] },
        { text: 'Made up.', passages: [0, 9] },
      ],
    });
    expect((await ask('What is a timer?')).body).toMatchObject({
      sentences: [{ text: 'It outlives.', sources: [0] }],
      hits: [{ start: 0 }],
    });
    expect(JSON.parse(model.asked[0].input).passages).toEqual([
      { number: 1, title: 'Keynote', text: 'A durable timer outlives its process.' },
    ]);
  });

  test('costs nothing where no caption matches, and says when the model is away', async () => {
    await saying(['A timer.']);
    expect([(await ask('gardening')).body, model.asked]).toEqual([{ sentences: [], hits: [] }, []]);
    model.server.failNext({ status: 529 });
    expectProblem(await ask('timer'), 503, 'MODEL_UNAVAILABLE');
  });
});
