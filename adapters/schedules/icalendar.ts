import { ICalCalendar } from 'ical-generator';
import type { Programme } from '../../domain/conference/programme.js';
import { htmlToTextWith } from '../text/html-text.js';

const htmlToText = htmlToTextWith();

/** RFC 5545 has an escape for a line break, and none for other control characters. */
const plain = (text: string) => text.replace(/\r\n?/g, '\n').replace(/[^\P{Cc}\n\t]/gu, ' ');

/** Times are in UTC, which every calendar shows by its owner's clock. */
export function iCalendar({ conference, slots }: Programme): string {
  // The library escapes neither commas nor line breaks in a calendar's name.
  const name = conference.name.replace(/\p{Cc}+/gu, ' ');
  const calendar = new ICalCalendar({ name, prodId: '//Callboard//Schedule//EN' });
  for (const { talk, startsAt, endsAt, trackName, updatedAt } of slots) {
    const changedAt = talk.updatedAt > updatedAt ? talk.updatedAt : updatedAt;
    const speakers = talk.speakers.flatMap(({ fullName }) => fullName ?? []).join(', ');
    const summary = asText(talk.shortSummary);
    calendar.createEvent({
      id: talk.guid,
      stamp: changedAt,
      lastModified: changedAt,
      start: startsAt,
      end: endsAt,
      summary: plain(talk.title),
      description: plain([speakers, summary].filter(Boolean).join('\n\n')) || null,
      location: plain(trackName),
      url: talk.url,
      categories: talk.labels.map((label) => ({ name: plain(label.name) })),
    });
  }
  return `${calendar.toString()}\r\n`;
}

/** An imported abstract is often HTML. */
const asText = (summary: string) => (summary.startsWith('<p>') ? htmlToText(summary) : summary);
