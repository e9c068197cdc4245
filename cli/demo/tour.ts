import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../../api/client.js';
import { Problem } from '../../domain/engine/problem.js';
import type { DemoInstance } from './demo-instance.js';

export interface Tour {
  instance: DemoInstance;
  api: ApiClient;
}

/** What has happened, as read back from the API, and the runs that did it. */
export interface Chapter {
  title: string;
  lines: string[];
  runs: { url: string | null }[];
}

const PATIENCE_SECONDS = 90;

/** Reads until there is something that `isThere`. */
export async function until<Value>(
  what: string,
  read: () => Promise<Value | undefined>,
  isThere: (value: Value) => unknown = () => true,
): Promise<Value> {
  for (const giveUpAt = Date.now() + PATIENCE_SECONDS * 1000; Date.now() < giveUpAt; await sleep(200)) {
    const value = await read();
    if (value !== undefined && isThere(value)) return value;
  }
  throw new Problem(
    'unavailable',
    'serviceFailed',
    `The demo has waited ${PATIENCE_SECONDS} s for ${what}, and gives up.`,
  );
}
