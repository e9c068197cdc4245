import { openLocator, type Locate } from '../adapters/analytics/locator.js';
import { misconfigured, type Config } from './config.js';

export async function locatorFrom(config: Config): Promise<Locate> {
  const { COUNTRY_HEADER: countryHeader, REGION_HEADER: regionHeader, GEOIP_FILE: file } = config;
  if (countryHeader && config.TRUST_PROXY === 0) {
    const message = 'COUNTRY_HEADER needs TRUST_PROXY. With no proxy in front, any viewer could write that header.';
    throw misconfigured(message);
  }
  return openLocator({ countryHeader, regionHeader, file });
}
