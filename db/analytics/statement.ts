// The one statement behind every report.
import { or, SQL, sql } from 'drizzle-orm';
import type { Filters } from './filters.js';
import type { Dimension, Report } from './reports/definition.js';

export interface Selection {
  report: Report;
  filters: Filters;
  metrics: string[];
}

/** Which groups to give. Without it, all in any order. */
export type Choice = { keys: string[] } | { sort: string; descending: boolean; limit: number; offset: number };

const listOf = (items: SQL[]) => sql.join(items, sql`, `);

/** Rows of `key`, each metric, and the `total` of groups. `facts` is a FROM and a WHERE clause. */
export function statementOf(
  accountId: number,
  selection: Selection,
  facts: SQL,
  dimension?: Dimension,
  choice?: Choice,
) {
  const metrics = selection.metrics.map((name) => stepsOf(selection.report, name));
  const join = joinOf(accountId, selection.filters, dimension);
  const grouping = dimension && sql`group by 1`;
  const { condensed } = selection.report;
  const keyed = sql`select ${dimension?.key ?? sql`null`} as key, ${condensed ?? sql`fact.*`} ${facts} ${condensed && grouping}`;
  const groups = sql`
    select ${join ? sql`found.key` : dimension ? sql`fact.key` : sql`null`} as key, ${listOf(metrics.map(({ aggregate }) => aggregate))}
    from (${keyed}) fact ${join} ${grouping}`;
  return sql`
    select key::text, ${listOf(metrics.map(({ value }) => value))}, (count(*) over ())::int as total
    from (${groups}) groups ${choice && clausesOf(choice, or(...metrics.map(({ isSome }) => isSome)))}`;
}

function stepsOf(report: Report, name: string) {
  const [metric = sql`null`, column] = [report.metrics[name], sql`${sql.identifier(name)}`];
  const isPlain = metric instanceof SQL;
  return {
    aggregate: sql`${isPlain ? metric : metric.gather} as ${column}`,
    value: sql`coalesce(${isPlain ? column : metric.count(column)}, 0)::float8 as ${column}`,
    isSome: isPlain ? sql`${column} <> 0` : sql`${column} is not null`,
  };
}

/** The offset has each key worked out once, and not again for each fact. */
function joinOf(accountId: number, filters: Filters, dimension: Dimension | undefined): SQL | undefined {
  if (!dimension?.lookUp) return undefined;
  const side = dimension.keepsUnknown && sql`left`;
  return sql`${side} join (${dimension.lookUp(accountId, filters)} offset 0) found on found.id = fact.key`;
}

function clausesOf(choice: Choice, hasSome: SQL | undefined): SQL {
  if ('keys' in choice) return sql`where key is null or key::text = any(${sql.param(choice.keys)}::text[])`;
  const { sort, descending, limit, offset } = choice;
  return sql`where ${hasSome} order by ${sql.identifier(sort)} ${descending ? sql`desc` : undefined}, key limit ${limit} offset ${offset}`;
}
