import { configSchema, type Environment } from './config.js';

/** Where programs come from is the machine's business, and says nothing about an installation. */
const MACHINE_SETTINGS = ['CACHE_DIR', 'FFMPEG_PATH', 'TEMPORAL_BIN', 'TEMPORAL_TEST_SERVER_BIN', 'TEMPORAL_DOWNLOADS'];
/** These are read by libraries too, under more names than the settings list. */
const FAMILIES = /^(npm|TEMPORAL|OTEL)_/;

/** For a second instance, which must reach nothing of the one that these variables describe. */
export function cleanEnvironment(environment: Environment = process.env): Environment {
  const isOurs = (name: string) => name in configSchema.shape || FAMILIES.test(name);
  return Object.fromEntries(
    Object.entries(environment).filter(([name]) => MACHINE_SETTINGS.includes(name) || !isOurs(name)),
  );
}
