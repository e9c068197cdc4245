// The package ships these types written out, by scripts/declare-types.js, so that callers need none of the server's.
import type { z } from 'zod';
import type { registry } from './registry.js';

export type { ProblemBody } from './http/problems.js';

type ValuesOf<T> = T extends unknown ? T[keyof T] : never;
type Declared = ValuesOf<ValuesOf<typeof registry>>;
type Routes = { [Op in Declared as `${Op['method']} ${Op['path']}`]: Op };

type Part<Op, Name extends string> = Name extends keyof Op ? NonNullable<Op[Name]> : never;
type Field<Op, Name extends string> = [Part<Op, Name>] extends [never]
  ? unknown
  : Record<Name, Sent<z.input<Part<Op, Name>>>>;
/** An operation that takes an upload is sent its bytes. */
type Sent<Body> = Body extends { sha256: string } ? Blob : Body;

export type Route = keyof Routes;
export type Input<R extends Route> = Field<Routes[R], 'params'> &
  Partial<Field<Routes[R], 'query'>> &
  Field<Routes[R], 'body'> & { idempotencyKey?: string };
export type Output<R extends Route> = [Part<Routes[R], 'output'>] extends [never]
  ? undefined
  : z.output<Part<Routes[R], 'output'>>;
