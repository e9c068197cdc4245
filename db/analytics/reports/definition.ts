import { sql, type SQL } from 'drizzle-orm';
import type { Span } from '../../../domain/analytics/period.js';
import type { FilterName, Filters } from '../filters.js';

/** A way to group a report's rows. */
export interface Dimension {
  key: SQL;
  join?: (accountId: number) => SQL;
  /** Rows of `(key, label)` for keys that mean nothing to a reader. */
  labels?: (accountId: number, keys: string[]) => SQL;
}

/** A report is facts, each with a time `at`, and sums over them. One statement in `run-report.ts` serves them all. */
export interface Report {
  facts: (accountId: number, span: Span, filters: Filters) => SQL;
  /** Aggregates by name. The first is the default order. */
  metrics: Record<string, SQL>;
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
