import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import ICAL from 'ical.js';
import { XmlDocument, XsdValidator } from 'libxml2-wasm';
import { hasSchedules, SCHEDULES_FOLDER } from '../../bench/conference/real-schedules.js';
import { accept, assign, createConference, createSlot, createTrack, submitTalk } from '../support/conference.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const read = (file) => readFileSync(join(SCHEDULES_FOLDER, file));
const minutesOf = (duration) => duration.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);
const line = (title, speakers, room, start, minutes) =>
  [title.trim(), speakers.map((name) => name.trim()).join(), room.trim(), new Date(start).toISOString(), minutes].join(
    ' | ',
  );

// These two read a schedule with none of our code.
function talksInXml(bytes, offset?) {
  const document = XmlDocument.fromBuffer(bytes);
  return document
    .find('//event')
    .map((event) => {
      const text = (path) => event.get(path)?.content ?? '';
      const start = text('date') || `${text('../../@date')}T${text('start')}${offset}`;
      return line(
        text('title'),
        event.find('persons/person').map(({ content }) => content),
        text('room'),
        start,
        minutesOf(text('duration')),
      );
    })
    .toSorted();
}

function talksInJson(bytes) {
  const events = JSON.parse(bytes).schedule.conference.days.flatMap(({ rooms }) => Object.values(rooms).flat());
  return events
    .map((it) =>
      line(
        it.title,
        it.persons.map((person) => person.public_name ?? person.name),
        it.room,
        it.date,
        minutesOf(it.duration),
      ),
    )
    .toSorted();
}

function expectValid(xml, json) {
  const schema = XmlDocument.fromBuffer(read('schedule.xml.xsd'));
  const validator = XsdValidator.fromDoc(schema);
  const document = XmlDocument.fromBuffer(xml);
  validator.validate(document);
  const { $schema: _, ...jsonSchema } = JSON.parse(String(read('schedule.schema.json')));
  const validate = addFormats(new Ajv({ strict: false, allErrors: true, formats: { color: true } })).compile(
    jsonSchema,
  );
  validate(JSON.parse(json));
  expect(validate.errors?.slice(0, 3) ?? []).toEqual([]);
}

async function exported() {
  const { files } = await platform.api.get('/schedule');
  const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
  return {
    xml: await bytesAt(files.frabXml),
    json: await bytesAt(files.frabJson),
    calendar: String(await bytesAt(files.iCalendar)),
  };
}

// Other people's data, which is not in the repository.
if (hasSchedules())
  describe('with the real schedules of BENCH_DATA', () => {
    test.each([
      ['fosdem2021.xml', 773, '?timeZone=Europe/Brussels', (bytes) => talksInXml(bytes, '+01:00')],
      ['debconf23.xml', 117, '', talksInXml],
      ['camp2019.json', 79, '', talksInJson],
    ])(
      '%s comes in whole, and goes out with the same talks, speakers, rooms and instants',
      async (name, count, query, talksIn) => {
        const expected = talksIn(read(name));
        const load = (bytes, its = '') => platform.api.upload(`/conferences/import${its}`, bytes);
        expect([expected.length, (await load(read(name), query)).counts.created]).toEqual([count, count]);
        expect((await load(read(name))).counts).toMatchObject({ created: 0, updated: 0 });

        const { xml, json, calendar } = await exported();
        expect(talksInXml(xml)).toEqual(expected);
        expect(talksInJson(json)).toEqual(expected);
        expectValid(xml, json);
        const events = new ICAL.Component(ICAL.parse(calendar))
          .getAllSubcomponents('vevent')
          .map((it) => new ICAL.Event(it));
        expect(
          events
            .map((it) => line(it.summary, [], it.location, it.startDate.toJSDate(), it.duration.toSeconds() / 60))
            .toSorted(),
        ).toEqual(expected.map((it) => it.replace(/ \| [^|]*(?=( \| [^|]*){3}$)/, ' | ')).toSorted());

        for (const file of [xml, json]) {
          platform.api = await platform.newAccount();
          await load(file);
          expect(talksInXml((await exported()).xml)).toEqual(expected);
        }
      },
    );

    test.each(['UTC', 'America/Argentina/Buenos_Aires', 'US/Central'])(
      'a conference of our own in %s is valid too, empty or not',
      async (timeZone) => {
        const { api } = platform;
        await createConference(api, { name: '会', timeZone });
        const empty = await exported();
        expectValid(empty.xml, empty.json);
        const talk = await accept(
          api,
          await submitTalk(api, { speakerId: 'ana@x.test', title: '耐久性のあるタイマーの話' }),
        );
        await assign(api, await createSlot(api, await createTrack(api), '23:30', '00:30'), talk);
        const { xml, json } = await exported();
        expectValid(xml, json);
      },
    );
  });
