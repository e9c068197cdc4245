import type { z } from 'zod';
import type { Scope } from '../../db/database.js';
import type { Permission } from '../../domain/identity/permissions.js';
import type { Target } from '../../domain/identity/roles.js';
import type { OAuthScope } from '../../domain/sso/oauth-scopes.js';
import type { Caller, UserCaller } from './caller.js';
import type { CookieJar } from './cookies.js';
import type { ApiDependencies } from './dependencies.js';

export const API_ROOT = '/api/v1';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
type Schema = z.ZodType | undefined;
type Parsed<S extends Schema> = S extends z.ZodType ? z.output<S> : undefined;
type Result<S extends Schema> = S extends z.ZodType ? z.input<S> : void;

/** `public` needs no credentials, `authenticated` any, and `self` those of any user. */
export type Access = Permission | 'public' | 'authenticated' | 'self';
type CallerFor<A extends Access> = A extends 'public' ? Caller | undefined : A extends 'self' ? UserCaller : Caller;

/** A request body that was streamed into file storage. It is removed again unless the operation succeeds. */
export interface Upload {
  key: string;
  size: number;
  sha256: string;
}

export interface Call<Params = unknown, Query = unknown, Body = unknown, Who = Caller | undefined> {
  params: Params;
  query: Query;
  body: Body;
  /** Inside a transaction, for every method but GET. */
  scope: Scope;
  caller: Who;
  /** What the Authorization header holds, whether or not it identified the caller. */
  bearer: string | undefined;
  cookies: CookieJar;
  userAgent: string | null;
  header(name: string): string | undefined;
  dependencies: ApiDependencies;
  /** For the operations that deal in other operations. */
  registry: Registry;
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
  status?: 201 | 202 | 302;
  output?: Output;
  /** Statuses beyond those that the frame may answer with for any operation of this shape. */
  refusals?: (409 | 410 | 422 | 423)[];
}

/** Routing, validation, OpenAPI and the typed client all come from this one declaration. */
export interface Operation<
  M extends Method = Method,
  Path extends string = string,
  Params extends Schema = Schema,
  Query extends Schema = Schema,
  Body extends Schema = Schema,
  Output extends Schema = Schema,
  A extends Access = Access,
> extends Description<M, Path, Output> {
  permission: A;
  /** Any of these lets a caller in as well. The handler then says what such a caller may do. */
  orPermissions?: readonly Permission[];
  /**
   * An app's token needs one of these. By default they are the permissions, so an operation that has none is closed to
   * apps, and a public one takes them for anonymous.
   */
  oauthScopes?: readonly OAuthScope[];
  /** Of a public operation: credentials, if any are sent, say which account is meant. */
  inCallersAccount?: boolean;
  /** Widgets call it: a page of any origin may, without cookies, and its bearer may be a Kaltura session. */
  embeddable?: boolean;
  /** A role that was granted for the one object that the path's `id` names is enough. */
  grantTarget?: Target['type'];
  /** A role that was granted for any one object of this type lets a caller in. The handler checks which. */
  anyGrantOn?: Target['type'];
  /** A user may call it before they have verified their address. Their roles count for nothing until then. */
  takesUnverified?: boolean;
  /** A user who has a second factor must have proved it lately. It is closed to apps. */
  secondFactor?: boolean;
  /** Limits beyond those per caller, such as one per address. */
  limits?(
    call: Call<Parsed<Params>, Parsed<Query>, Parsed<Body>>,
  ): Promise<{ name: string; key: string; points: number; seconds: number }[]>;
  /** Where what it creates can be read, if that is not its own path and the `id` of its answer. */
  location?(output: Parsed<Output>): string;
  /** Counts against the stricter rate limit as well. */
  sensitive?: boolean;
  /** Players, feed readers and providers ask often with no credentials, so their address gets the limit of a key. */
  frequent?: boolean;
  /** A POST only for the size of its input. It gets no transaction, so it holds no connection while it waits. */
  changesNothing?: boolean;
  /** It waits for another server, so it opens its transactions itself, and nudges the outbox after them. */
  ownTransactions?: boolean;
  /** Its body may also be a form, as protocols and other sites send one. */
  takesForm?: boolean;
  /** Its forms and errors are those of RFC 6749, and scripts of any origin may call it. */
  speaksOAuth?: true;
  params?: Params;
  query?: Query;
  body?: Body;
  /** For a JSON body that may be larger than others. */
  maxJsonBytes?: number;
  /** The body is read as it came, whatever its type. `body` is then the schema `rawBytes`. */
  maxRawBytes?: number;
  /** The body is a file and not JSON. `body` is then the schema `uploadedFile`. */
  maxUploadBytes?: number;
  /** The upload may also come as this field of a multipart form. */
  formFile?: string;
  /** Refuses an upload before its bytes are read. */
  beforeUpload?(call: Call<Parsed<Params>, Parsed<Query>, undefined, CallerFor<A>>): Promise<unknown>;
  handle(call: Call<Parsed<Params>, Parsed<Query>, Parsed<Body>, CallerFor<A>>): Promise<Result<Output>>;
}

/** Open to all, with no input and no account. The frame itself needs no Postgres to answer it. */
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
  const A extends Access,
  Params extends Schema = undefined,
  Query extends Schema = undefined,
  Body extends Schema = undefined,
  Output extends Schema = undefined,
>(declaration: Operation<M, Path, Params, Query, Body, Output, A>) {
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
