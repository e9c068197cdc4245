import type { Labeller } from '../../adapters/labelling/labeller.js';
import { groupedBy } from '../../domain/engine/grouping.js';
import { parseConfig } from '../../runtime/config.js';
import { openLabellers } from '../../runtime/labellers.js';
import { heading, report } from '../support/report.js';
import { hasSchedules, SCHEDULES, SCHEDULES_FOLDER, talksOf } from './real-schedules.js';

/** One talk in so many is labelled by the organizers, in the second way of measuring. */
const EXAMPLE_EVERY = 3;

type Talk = ReturnType<typeof trackedTalksOf>[number];

const trackedTalksOf = (file: string) =>
  talksOf(file).flatMap(({ title = '', subtitle, abstract, description, track }, index) =>
    track
      ? { id: String(index), title, text: [subtitle, abstract, description].filter(Boolean).join('\n'), track }
      : [],
  );

export async function labellerAccuracy(): Promise<void> {
  if (!hasSchedules()) return console.log(`  labeller-accuracy is skipped: there is no ${SCHEDULES_FOLDER}.`);
  const opened = openLabellers(parseConfig({ CACHE_DIR: process.env.CACHE_DIR }));
  const { keywords, embeddings } = opened.labellers;
  for (const file of SCHEDULES) {
    const talks = trackedTalksOf(file);
    const tracks = [...groupedBy(talks, ({ track }) => track).values()];
    heading(`Talks whose first label is their real track: ${file}, ${talks.length} talks in ${tracks.length} tracks`);
    const commonest = Math.max(...tracks.map(({ length }) => length));
    report({ name: 'Always the commonest track', value: (100 * commonest) / talks.length, unit: '%' });

    const examples = talks.filter((_, index) => index % EXAMPLE_EVERY === 0);
    for (const [name, labeller] of Object.entries({ Keywords: keywords, Embeddings: embeddings })) {
      if (!labeller) {
        console.log(`  ${name} are skipped: run \`callboard install embeddings\`.`);
        continue;
      }
      report({ name: `${name}, by the tracks' names alone`, value: await shareRight(labeller, talks, []), unit: '%' });
      report({
        name: `${name}, with a third labelled, on the rest`,
        value: await shareRight(labeller, talks, examples),
        unit: '%',
      });
    }
  }
  opened.close();
}

/** A talk that gets no label counts as wrong. */
async function shareRight(labeller: Labeller, talks: Talk[], examples: Talk[]): Promise<number> {
  const candidates = [...new Set(talks.map(({ track }) => track))].toSorted().map((name) => ({
    name,
    description: null,
    examples: examples.filter(({ track }) => track === name),
  }));
  const asked = talks.filter((talk) => !examples.includes(talk));
  const labels = await (await labeller.prepare(candidates, talks))(asked);
  return (100 * asked.filter(({ id, track }) => labels.get(id)?.[0] === track).length) / asked.length;
}
