import { grouped } from '../../domain/engine/wording.js';

interface Answer {
  operation: string;
  status: number;
  code: string | null;
}

/** How far the requests got, since a run of nothing but refusals would pass too. */
export function summarise(jsonLines: string, operations: string[]): string {
  const answers = jsonLines
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line) as Answer);
  const succeeded = new Set(answers.filter(({ status }) => status < 400).map(({ operation }) => operation));
  const codesOf = (name: string) =>
    new Set(answers.flatMap(({ operation, code }) => (operation === name && code) || []));
  const unavailable = answers.filter(({ status }) => status === 503);
  const shares = [2, 3, 4, 5].map(
    (digit) => `${grouped(answers.filter(({ status }) => Math.floor(status / 100) === digit).length)} × ${digit}xx`,
  );
  return [
    'Never succeeded:',
    ...operations.filter((name) => !succeeded.has(name)).map((name) => `  ${name}  ${[...codesOf(name)].join(' ')}`),
    'Answered 503:',
    ...new Set(unavailable.map(({ operation, code }) => `  ${operation}  ${code}`)),
    `${grouped(answers.length)} requests: ${shares.join(', ')}.`,
    `${succeeded.size} of ${operations.length} operations succeeded at least once.`,
  ].join('\n');
}
