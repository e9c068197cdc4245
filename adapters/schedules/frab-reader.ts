import type { FrabSchedule } from '../../domain/conference/frab-import.js';
import { messageOf, Problem } from '../../domain/engine/problem.js';
import type { ByteSource } from '../file-storage.js';
import { readXmlFile } from '../xml/xml-file.js';
import { readFrabJson } from './frab-json.js';
import { readFrabXml } from './frab-xml.js';

const notASchedule = (why: string) =>
  new Problem('invalid', 'notASchedule', `${why} Give a schedule in frab's XML or JSON.`);

/** The content says which format it is. */
export async function readFrabSchedule(source: ByteSource): Promise<FrabSchedule> {
  const text = (await readXmlFile(source)).trim();
  if (!/^[<{]/.test(text)) throw notASchedule('The file is neither XML nor JSON.');
  const [format, read] = text.startsWith('<') ? ['XML', readFrabXml] : ['JSON', readFrabJson];
  let schedule: FrabSchedule | undefined;
  try {
    schedule = read(text);
  } catch (error) {
    throw new Problem('invalid', 'malformedSchedule', `The file is not well-formed ${format}: ${messageOf(error)}`);
  }
  if (schedule) return schedule;
  throw notASchedule(`This ${format} has no schedule with a conference.`);
}
