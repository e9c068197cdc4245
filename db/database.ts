import { DrizzleQueryError, sql } from 'drizzle-orm';
import type { PgDatabase } from 'drizzle-orm/pg-core';
import { drizzle, type PostgresJsQueryResultHKT } from 'drizzle-orm/postgres-js';
import postgres from 'postgres';
import { codeOf } from '../domain/engine/problem.js';
import type { Actor } from '../domain/events/actor.js';

/** The pool, or a transaction. */
export type Queryable = PgDatabase<PostgresJsQueryResultHKT>;
export type Database = ReturnType<typeof openDatabase>;

/** Where a query runs, whose rows it may touch, and whom its events name. */
export interface Scope {
  db: Queryable;
  accountId: number;
  actor: Actor;
}

export function openDatabase(url: string, { statementTimeoutMs = 0, connections = 10, keepsConnections = false } = {}) {
  const client = postgres(url, {
    max: connections,
    connect_timeout: 3,
    // The driver renews each within the hour, which would drop a lock that it holds.
    ...(keepsConnections && { max_lifetime: null }),
    // The default grows to 20 s, for which a send would stand still after Postgres is back.
    backoff: () => 0.25,
    onnotice: () => {},
    // Our statements are short, and compiling one costs more than running it.
    connection: { application_name: 'callboard', statement_timeout: statementTimeoutMs, jit: 'off', TimeZone: 'UTC' },
  });
  return drizzle(client, { casing: 'snake_case' });
}

export function inTransaction<T>(scope: Scope, work: (scope: Scope) => Promise<T>): Promise<T> {
  return scope.db.transaction((db) => work({ ...scope, db }));
}

/** For a hot query with many columns, which takes Drizzle longer to build than Postgres to run. */
export function builtOnce<Query>(build: (db: Queryable) => Query): (db: Queryable) => Query {
  const built = new WeakMap<Queryable, Query>();
  return (db) => {
    const query = built.get(db) ?? build(db);
    built.set(db, query);
    return query;
  };
}

/** The row of a statement that always returns one. */
export function theRow<Row>([row]: Row[]): Row {
  if (row === undefined) throw new Error('The statement returned no row.');
  return row;
}

/** Drizzle's wrapper quotes the statement's parameters, so only the driver's error may be logged or passed on. */
export function driverError(error: unknown): unknown {
  return error instanceof DrizzleQueryError ? error.cause : error;
}

// Connection faults, insufficient resources and shutdowns, from Postgres, the driver and the socket.
const UNREACHABLE = /^(08|53|57P0|CONNECT|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH)/;

export function isUnreachable(error: unknown): boolean {
  return UNREACHABLE.test(codeOf(driverError(error)) ?? '');
}

export async function isReachable(db: Queryable): Promise<boolean> {
  try {
    await db.execute(sql`select 1`);
    return true;
  } catch (error) {
    if (isUnreachable(error)) return false;
    throw error;
  }
}

export async function describeServer(db: Queryable): Promise<{ version: string; time: number }> {
  return theRow(
    await db.execute<{ version: string; time: number }>(sql`
    select split_part(current_setting('server_version'), ' ', 1) as version,
      (extract(epoch from clock_timestamp()) * 1000)::float8 as time`),
  );
}

export function isStatementTimeout(error: unknown): boolean {
  return codeOf(driverError(error)) === '57014';
}

export function isDeadlock(error: unknown): boolean {
  return codeOf(driverError(error)) === '40P01';
}

/** Turns the breach of a unique index into the given refusal. */
export async function unlessDuplicate<T>(statement: PromiseLike<T>, refusal: () => Error): Promise<T> {
  try {
    return await statement;
  } catch (error) {
    throw codeOf(driverError(error)) === '23505' ? refusal() : error;
  }
}
