import type { Evidence } from '../evidence.js';
import { noneAmong, type Verdict } from './verdict.js';

export function nothingStuck({ work }: Evidence): Verdict {
  const counts = { 'rows and runs': work.length };
  const stuck = work.filter(({ isSettled }) => !isSettled).map(({ name, state }) => `${name} is still ${state}.`);
  return { counts, breaches: [...noneAmong(counts), ...stuck] };
}

/** Reads what `callboard replay` has printed. */
export function everyHistoryReplays({ replay: { exitCode, output, expectedRuns } }: Evidence): Verdict {
  const results = [...output.matchAll(/^(ok|FAILED) +(\S+).*(?:\n {8}(.*))?/gm)];
  const replayed = new Set(results.map(([, , workflowId]) => workflowId));
  const counts = { histories: results.length };
  const breaches = [
    ...results.flatMap(([, result, workflowId, why]) =>
      result === 'ok' ? [] : `${workflowId} does not replay: ${why}`,
    ),
    ...expectedRuns.filter((workflowId) => !replayed.has(workflowId)).map((id) => `${id} was not replayed.`),
    ...(exitCode === 0 ? [] : [`callboard replay exited with ${exitCode}: ${output.trim().split('\n').at(-1)}`]),
  ];
  return { counts, breaches: [...noneAmong(counts), ...breaches] };
}

export function noMishap({ requests, outages, mishaps }: Evidence): Verdict {
  return { counts: { requests, kills: outages.length }, breaches: mishaps };
}
