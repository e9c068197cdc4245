import { randomInt } from 'node:crypto';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { grouped } from '../../domain/engine/wording.js';
import { whole } from '../support/whole-option.js';
import { judge } from './checks/index.js';
import { drill } from './drill.js';

const BREACHES_SHOWN = 10;

const {
  seed = randomInt(1e6),
  kills,
  patience,
  keep,
} = new Command('npm run drill --')
  .description('Runs a mixed load while it kills processes, and then checks what the receivers got.')
  .option('--seed <number>', 'decides the kills, the faults and the load (default: a new one)', whole(0, 2 ** 32))
  .option('--kills <number>', 'with 6, each process dies once', whole(1, 1_000), 50)
  .option('--patience <seconds>', 'how long the work may take to end after the last kill', whole(1, 86_400), 900)
  .option('--keep', 'keep the logs and the evidence of a drill that passes')
  .parse()
  .opts<{ seed?: number; kills: number; patience: number; keep?: true }>();

const folder = await mkdtemp(join(tmpdir(), 'callboard-drill-'));
const say = (line: string) => console.log(`${(performance.now() / 1000).toFixed(1).padStart(6)} s  ${line}`);
say(`Seed ${seed}, ${kills} kills, in ${folder}`);
const evidence = await drill({ seed, kills, patienceSeconds: patience, folder, say });

const verdicts = judge(evidence);
for (const { name, counts, breaches } of verdicts) {
  const looked = Object.entries(counts).map(([what, count]) => `${grouped(count)} ${what}`);
  console.log(`\n${breaches.length > 0 ? 'BREACH' : 'ok    '}  ${name}\n        ${looked.join(', ')}`);
  for (const breach of breaches.slice(0, BREACHES_SHOWN)) console.log(`        - ${breach}`);
  if (breaches.length > BREACHES_SHOWN) console.log(`        and ${breaches.length - BREACHES_SHOWN} more`);
}

const hasPassed = verdicts.every(({ breaches }) => breaches.length === 0);
console.log();
say(`${hasPassed ? 'Passed' : 'Failed'}: npm run drill -- --seed ${seed} --kills ${kills}`);
if (hasPassed && !keep) await rm(folder, { recursive: true });
else {
  await writeFile(join(folder, 'evidence.json'), JSON.stringify(evidence, null, 2));
  say(`The logs and evidence.json are in ${folder}`);
}
// The receivers would keep it alive.
process.stdout.write('', () => process.exit(hasPassed ? 0 : 1));
