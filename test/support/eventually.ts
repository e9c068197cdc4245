import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats a check until it stops throwing. The limit only ends a test that would hang. */
export async function eventually(check, limitMs = 60_000) {
  const giveUpAt = Date.now() + limitMs;
  // Ever more slowly, since asking takes the processor from what is awaited.
  for (let pauseMs = 30; ; pauseMs = Math.min(pauseMs * 1.3, 250)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
      await sleep(pauseMs);
    }
  }
}
