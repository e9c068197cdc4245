import { sql, type SQL } from 'drizzle-orm';
import type { Span } from '../../../domain/analytics/period.js';
import type { FilterName, Filters } from '../filters.js';

/** A way to group a report's rows. */
export interface Dimension {
  key: SQL;
  /** Rows of `(id, key)` that give each `key` above the groups that it counts for. One that has none is left out. */
  lookUp?: (accountId: number, filters: Filters) => SQL;
  /** What the look-up lacks counts as unknown, and is not left out. */
  keepsUnknown?: true;
  /** Rows of `(key, label)` for keys that mean nothing to a reader. */
  labels?: (accountId: number, keys: string[]) => SQL;
}

/** A costly metric in two steps, so that the second is taken only for the groups of one page. */
export interface Gathering {
  /** An aggregate that is null where the metric is zero. */
  gather: SQL;
  count: (gathered: SQL) => SQL;
}

/** A report is facts, each with a time `at`, and sums over them. One statement in `statement.ts` serves them all. */
export interface Report {
  facts: (accountId: number, span: Span, filters: Filters) => SQL;
  /**
   * For a report with many facts: aggregates that make one fact of all with the same key. The metrics then read those.
   * Postgres can share this step between cores, and a look-up is made once for each key.
   */
  condensed?: SQL;
  /** Aggregates by name. The first is the default order. */
  metrics: Record<string, SQL | Gathering>;
  /** Metrics that also sum all before the period. The others must then count only facts that are not `fact.is_earlier`. */
  levels?: string[];
  dimensions: Record<string, Dimension>;
  filters: readonly FilterName[];
  /** It is about the last minutes, and takes no period. */
  isRecent?: true;
}

export const metricNamesOf = ({ metrics }: Report) => Object.keys(metrics);

export const sumOf = (column: string) => sql.raw(`sum(fact.${column})`);
export const column = (name: string): Dimension => ({ key: sql.raw(`fact.${name}`) });
export const shareOf = (part: SQL, whole: SQL) => sql`least(${part}::float8 / nullif(${whole}, 0), sign(${whole}))`;

/** A plain `count(distinct …)` has Postgres sort every fact by its group, which takes up to three times as long. */
export const distinctOf = (value: SQL, condition: SQL = sql`true`) =>
  sql`(select count(distinct value) from unnest(array_agg(${value}) filter (where ${condition})) value)`;

/** Of a column of `bigint[]`. Arrays of different lengths can be gathered only inside rows. */
export const distinctInAll = (lists: SQL): Gathering => ({
  gather: sql`array_agg(row(${lists})) filter (where ${lists} is not null)`,
  count: (gathered) => sql`(select count(distinct value) from (
    select unnest(list) as value from unnest(${gathered}) as gathered (list bigint[])) listed)`,
});
