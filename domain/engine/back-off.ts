export interface BackOff {
  firstMs: number;
  factor: number;
  longestMs: number;
}

/** How long to wait after the given number of failures in a row, counted from 1. */
export function delayAfter(failures: number, { firstMs, factor, longestMs }: BackOff): number {
  return Math.min(firstMs * factor ** (failures - 1), longestMs);
}
