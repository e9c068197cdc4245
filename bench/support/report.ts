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
