import { englishDataset, englishRecommendedTransformers, RegExpMatcher } from 'obscenity';
import { hasSchedules, SCHEDULES_FOLDER } from '../conference/real-schedules.js';
import { heading, report } from '../support/report.js';
import { LOCAL_PLAN, localSetUps } from './set-ups.js';
import { readTalks, spokenHours } from './talks.js';

/** Every finding counts as false, although a few talks do swear. */
export async function falseAlarms(): Promise<void> {
  heading('False alarms on the titles and descriptions of real talks');
  if (!hasSchedules()) return console.log(`  false-alarms is skipped: there is no ${SCHEDULES_FOLDER}.`);
  const talks = readTalks();
  const hours = spokenHours(talks);
  const share = (count: number) => ({ value: (100 * count) / talks.length, unit: '%' });
  const plain = new RegExpMatcher({ ...englishDataset.build(), ...englishRecommendedTransformers });
  const byPlain = talks.filter(({ name, description }) => plain.hasMatch(`${name}\n${description}`)).length;
  report({ name: `Plain obscenity: ${byPlain} of ${talks.length} talks`, ...share(byPlain) });

  for (const { name, start } of localSetUps()) {
    const reviewer = start();
    let flagged = 0;
    for (const talk of talks) flagged += Math.sign((await reviewer.review(LOCAL_PLAN, talk)).violations.length);
    report({ name: `${name}: ${flagged} of ${talks.length} talks`, ...share(flagged), atMost: 1 });

    let alarms = 0;
    for (const cues of hours) alarms += (await reviewer.review(LOCAL_PLAN, { captions: [cues] })).violations.length;
    report({ name: `${name}: as ${hours.length} hours of captions`, value: alarms / hours.length, unit: 'an hour' });
    reviewer.close();
  }
}

export async function captionSpeed(): Promise<void> {
  heading('Checking an hour of captions (9,000 words), with the time to load the models');
  if (!hasSchedules()) return console.log(`  caption-speed is skipped: there is no ${SCHEDULES_FOLDER}.`);
  const captions = spokenHours(readTalks()).slice(0, 1);
  for (const { name, withEmbeddings, start } of localSetUps()) {
    let lastTick = performance.now();
    let longestStall = 0;
    const ticker = setInterval(() => {
      longestStall = Math.max(longestStall, performance.now() - lastTick);
      lastTick = performance.now();
    }, 1);
    const startedAt = performance.now();
    const reviewer = start();
    await reviewer.review(LOCAL_PLAN, { captions });
    report({ name, value: (performance.now() - startedAt) / 1000, unit: 's', atMost: withEmbeddings ? 10 : 2 });
    report({ name: `${name}: longest stall of the event loop`, value: longestStall, unit: 'ms', atMost: 500 });
    clearInterval(ticker);
    reviewer.close();
  }
}
