import type { z } from 'zod';
import type { Scope } from '../../db/database.js';
import type { KeyScope, Permission } from '../../domain/identity/permissions.js';
import type { ApiDependencies } from './dependencies.js';

export const API_ROOT = '/api/v1';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
type Schema = z.ZodType | undefined;
type Parsed<S extends Schema> = S extends z.ZodType ? z.output<S> : undefined;
type Result<S extends Schema> = S extends z.ZodType ? z.input<S> : void;

export interface Caller {
  id: string;
  accountId: number;
  scopes: readonly KeyScope[];
  expiresAt: Date | null;
}

/** A request body that was streamed into file storage. It is removed again unless the operation succeeds. */
export interface Upload {
  key: string;
  size: number;
  sha256: string;
}

export interface Call<Params = unknown, Query = unknown, Body = unknown> {
  params: Params;
  query: Query;
  body: Body;
  /** Inside a transaction, for every method but GET. */
  scope: Scope;
  caller: Caller;
  dependencies: ApiDependencies;
  /** The path and query as they were asked for, from which links are made. */
  url: string;
}

interface Description<M extends Method, Path extends string, Output extends Schema> {
  method: M;
  /** Below /api/v1, with parameters in braces. */
  path: Path;
  summary: string;
  description?: string;
  /** 200 by default, or 204 where there is no output. */
  status?: 201 | 202;
  output?: Output;
  /** Statuses beyond those that the frame may answer with for any operation of this shape. */
  refusals?: (403 | 409 | 410)[];
}

/** Routing, validation, OpenAPI and the typed client all come from this one declaration. */
export interface Operation<
  M extends Method = Method,
  Path extends string = string,
  Params extends Schema = Schema,
  Query extends Schema = Schema,
  Body extends Schema = Schema,
  Output extends Schema = Schema,
> extends Description<M, Path, Output> {
  permission: Permission;
  /** Counts against the stricter rate limit as well. */
  sensitive?: boolean;
  params?: Params;
  query?: Query;
  body?: Body;
  /** The body is a file and not JSON. `body` is then the schema `uploadedFile`. */
  maxUploadBytes?: number;
  handle(call: Call<Parsed<Params>, Parsed<Query>, Parsed<Body>>): Promise<Result<Output>>;
}

/** Open to all, with no input and no account, and answered even while Postgres is down. */
export interface Probe<Path extends string = string, Output extends Schema = Schema> extends Description<
  'GET',
  Path,
  Output
> {
  permission: 'none';
  handle(dependencies: ApiDependencies): Promise<Result<Output>>;
}

export function operation<
  const M extends Method,
  const Path extends string,
  Params extends Schema = undefined,
  Query extends Schema = undefined,
  Body extends Schema = undefined,
  Output extends Schema = undefined,
>(declaration: Operation<M, Path, Params, Query, Body, Output>) {
  return declaration;
}

export function probe<const Path extends string, Output extends Schema>(declaration: Probe<Path, Output>) {
  return declaration;
}

/** Operations by their OpenAPI id, under the heading that documents them. */
export type Registry = Record<string, Record<string, Operation | Probe>>;

export function successStatusOf({ status, output }: Operation | Probe): number {
  return status ?? (output ? 200 : 204);
}
