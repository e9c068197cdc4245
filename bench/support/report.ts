export interface Figure {
  name: string;
  value: number;
  unit: string;
  atLeast?: number;
  atMost?: number;
}

/** Prints a figure, and beside it its target and whether that was met. */
export function report({ name, value, unit, atLeast, atMost }: Figure): void {
  const shown = value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 2 : 0 });
  const target = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : `at least ${atLeast}`;
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  console.log(
    `  ${name.padEnd(52)}${shown.padStart(8)} ${unit.padEnd(8)}${target ? `${met ? 'met' : 'MISSED'}: ${target}` : ''}`.trimEnd(),
  );
}

export function heading(text: string): void {
  console.log(`\n${text}`);
}

/** `atMost` is the target for the 95th percentile. */
export function reportLatencies(name: string, timings: number[], atMost: number): void {
  const sorted = timings.toSorted((a, b) => a - b);
  const percentile = (share: number) => sorted[Math.ceil(share * sorted.length) - 1] ?? NaN;
  report({ name: `${name}, requests`, value: sorted.length, unit: '' });
  report({ name: `${name}, median`, value: percentile(0.5), unit: 'ms' });
  report({ name: `${name}, p95`, value: percentile(0.95), unit: 'ms', atMost });
  report({ name: `${name}, slowest`, value: percentile(1), unit: 'ms' });
}
