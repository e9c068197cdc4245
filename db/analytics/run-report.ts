import { and, sql } from 'drizzle-orm';
import type { Span } from '../../domain/analytics/period.js';
import type { Scope } from '../database.js';
import { findChosenEntries, isOfChosenAudience } from './filters.js';
import type { Dimension } from './reports/definition.js';
import { statementOf, type Choice, type Selection } from './statement.js';

export interface Question extends Selection {
  span: Span;
  /** Another span, whose values are given beside each row's. */
  compared: Span | undefined;
}

export interface Ranking {
  dimension: Dimension;
  /** One of the question's metrics. */
  sort: string;
  descending: boolean;
  limit: number;
  offset: number;
}

type Values = Record<string, number>;
export interface ReportRow {
  key: string | null;
  label: string | null;
  values: Values;
  previous: Values | null;
}

type Group = { key: string | null; total: number; values: Values };

export async function readTotals(scope: Scope, question: Question): Promise<ReportRow[]> {
  const read = await readerFor(scope, question);
  const [values = {}, previous = null] = await inEachSpan(
    question,
    async (span) => (await read(span))[0]?.values ?? zerosOf(question),
  );
  return [{ key: null, label: null, values, previous }];
}

/** A row for every bucket, the empty ones too. The buckets of two spans are paired in order. */
export async function readSeries(scope: Scope, question: Question): Promise<ReportRow[]> {
  const read = await readerFor(scope, question);
  const levels = question.metrics.filter((name) => question.report.levels?.includes(name));
  const [series = [], previous] = await inEachSpan(question, async (span) => {
    const starts = span.buckets.map(({ start }) => start.toISOString());
    // Written out, since the driver cannot send an array of times, and a cast from text would be made for each fact.
    const groups = await read(span, { key: sql`width_bucket(fact.at, ${`{${starts.join()}}`}::timestamptz[])` });
    const byBucket = new Map(groups.map(({ key, values }) => [Number(key) - 1, values]));
    let before: Values = {};
    return starts.map((_, index) => {
      const values = byBucket.get(index) ?? zerosOf(question);
      for (const name of levels) values[name] = (values[name] ?? 0) + (before[name] ?? 0);
      return (before = values);
    });
  });
  return question.span.buckets.map(({ key }, index) => ({
    key,
    label: null,
    values: series[index] ?? {},
    previous: previous?.[index] ?? null,
  }));
}

/** A group in which every metric is zero is left out. */
export async function readRanking(scope: Scope, question: Question, ranking: Ranking) {
  const { dimension, ...page } = ranking;
  const read = await readerFor(scope, question);
  const groups = await read(question.span, dimension, page);
  const keys = groups.flatMap(({ key }) => key ?? []);
  const [labels, earlier, first] = await Promise.all([
    dimension.labels && scope.db.execute<{ key: string; label: string }>(dimension.labels(scope.accountId, keys)),
    question.compared && read(question.compared, dimension, { keys }),
    // A page past the end has no row to tell the total.
    groups.length > 0 || page.offset === 0 ? groups : read(question.span, dimension, { ...page, limit: 1, offset: 0 }),
  ]);
  const labelOf = new Map<string | null, string>(labels?.map(({ key, label }) => [key, label]));
  const previousOf = new Map(earlier?.map(({ key, values }) => [key, values]));
  const rows = groups.map(({ key, values }): ReportRow => ({
    key,
    label: labelOf.get(key) ?? null,
    values,
    previous: earlier ? (previousOf.get(key) ?? zerosOf(question)) : null,
  }));
  return { rows, total: first[0]?.total ?? 0 };
}

const zerosOf = ({ metrics }: Question): Values => Object.fromEntries(metrics.map((name) => [name, 0]));

const inEachSpan = <Result>({ span, compared }: Question, read: (span: Span) => Promise<Result>) =>
  Promise.all((compared ? [span, compared] : [span]).map(read));

async function readerFor(scope: Scope, question: Question) {
  const { report, filters, metrics } = question;
  const entryIds = report.filters.includes('entryIds') ? await findChosenEntries(scope, filters) : undefined;

  return async (span: Span, dimension?: Dimension, choice?: Choice): Promise<Group[]> => {
    const isChosen = and(
      sql`fact.at >= ${span.start.toISOString()} and fact.at < ${span.end.toISOString()}`,
      entryIds && sql`fact.entry_id = any(${sql.param(entryIds)}::uuid[])`,
      isOfChosenAudience(scope, filters),
    );
    const facts = sql`from (${report.facts(scope.accountId, span, filters)}) fact where ${isChosen}`;
    const rows = await scope.db.transaction(async (db) => {
      // Room to group in memory, and a plan for these very dates and entries.
      await db.execute(
        sql`select set_config('work_mem', '64MB', true), set_config('plan_cache_mode', 'force_custom_plan', true)`,
      );
      return db.execute<Values & { key: string | null; total: number }>(
        statementOf(scope.accountId, question, facts, dimension, choice),
      );
    });
    const valuesOf = (row: Values) => metrics.map((name) => [name, Number((row[name] ?? 0).toFixed(4))] as const);
    return rows.map((row) => ({ key: row.key, total: row.total, values: Object.fromEntries(valuesOf(row)) }));
  };
}
