import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFrabJson } from '../../adapters/schedules/frab-json.js';
import { readFrabXml } from '../../adapters/schedules/frab-xml.js';
import type { Texts } from '../../domain/conference/frab-import.js';
import { DATA_FOLDER } from '../moderation/labelled-sets.js';

export const SCHEDULES_FOLDER = join(DATA_FOLDER, 'schedules');
export const hasSchedules = () => existsSync(SCHEDULES_FOLDER);
export const SCHEDULES = ['fosdem2021.xml', 'debconf23.xml', 'camp2019.json'];

export function talksOf(file: string): Texts[] {
  const read = file.endsWith('.xml') ? readFrabXml : readFrabJson;
  return read(readFileSync(join(SCHEDULES_FOLDER, file), 'utf8'))?.events.map(({ texts }) => texts) ?? [];
}
