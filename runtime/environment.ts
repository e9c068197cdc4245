import { existsSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { readTextFile } from '../adapters/text/text-reader.js';
import { parseConfig, type Config, type Environment } from './config.js';
import { readDevFile, settingsOf } from './dev-file.js';

/** The process's variables, over those of `.env` in the working folder. */
export async function readEnvironment(): Promise<Environment> {
  const fromFile = existsSync('.env') ? parseEnv(await readTextFile('.env', 2 ** 20)) : {};
  return { ...fromFile, ...process.env };
}

/** The settings of every command but `dev`. What is not set is taken from a `dev` that runs on the same DATA_DIR. */
export async function loadConfig(): Promise<Config> {
  const environment = await readEnvironment();
  const config = parseConfig(environment);
  const dev = await readDevFile(config.DATA_DIR);
  // Another database means another installation, with which the keys and services of `dev` must not be mixed.
  if (!dev || (config.DATABASE_URL ?? dev.databaseUrl) !== dev.databaseUrl) return config;

  const borrowed = settingsOf(dev);
  // A profile names its own server.
  if (config.TEMPORAL_PROFILE || config.TEMPORAL_CONFIG_FILE)
    borrowed.TEMPORAL_ADDRESS = borrowed.TEMPORAL_NAMESPACE = undefined;
  if (config.CALLBOARD_URL && config.CALLBOARD_URL !== dev.url) delete borrowed.CALLBOARD_API_KEY;
  return parseConfig({ ...borrowed, ...Object.fromEntries(Object.entries(environment).filter(([, value]) => value)) });
}
