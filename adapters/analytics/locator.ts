import { isIP } from 'node:net';
import { open, type CityResponse } from 'maxmind';
import { placeOf, type Place } from '../../domain/analytics/playback-event.js';
import { messageOf, Problem } from '../../domain/engine/problem.js';

/** Says where a request comes from. The address goes no further than this. */
export type Locate = (ip: string | undefined, header: (name: string) => string | undefined) => Place;

interface Sources {
  countryHeader: string | undefined;
  regionHeader: string | undefined;
  file: string | undefined;
}

/** MaxMind and DB-IP write the first form, and other makers the second. */
type Found = CityResponse & { country_code?: string };

/** The proxy's word comes first. */
export async function openLocator({ countryHeader, regionHeader, file }: Sources): Promise<Locate> {
  const database = file === undefined ? undefined : await openFile(file);
  return (ip = '', header) => {
    const told = placeOf(countryHeader && header(countryHeader), regionHeader && header(regionHeader));
    const address = ip.replace(/^::ffff:(?=\d+\.)/, '');
    const isCovered = isIP(address) === 4 || (isIP(address) === 6 && database?.metadata.ipVersion === 6);
    if (told.country || !database || !isCovered) return told;
    const found = database.get(address);
    return placeOf(found?.country?.iso_code ?? found?.country_code, found?.subdivisions?.[0]?.iso_code);
  };
}

async function openFile(file: string) {
  try {
    return await open<Found>(file);
  } catch (error) {
    throw new Problem('invalid', 'invalidConfiguration', `GEOIP_FILE is no readable MMDB file: ${messageOf(error)}`);
  }
}
