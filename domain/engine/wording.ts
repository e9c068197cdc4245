/** `1,200 people`, `1 person`. Avoids Intl, whose output may differ between a run and its replay. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(count)} ${count === 1 ? singular : plural}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20)} MB`;
}

/** Milliseconds since 1970, in ISO 8601. */
export function timeOf(time: number): string {
  return new Date(time).toISOString();
}
