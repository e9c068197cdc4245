import { Served } from './action.js';
import type { Outcome } from './dispatcher.js';
import { KalturaException } from './exception.js';
import { valueNamed } from './fields.js';
import { mapLeaves, merge } from './v3-request.js';
import { isGroup, type Given, type Wire } from './values.js';

const MAX_CALLS = 500;
const NUMBER = /^\d+$/;
const ROUTE = /^(service|action)$/i;
const REFERENCE = /^\{(\d+):result(?::(.*))?\}$/is;

type Result = Wire | KalturaException;

/** Makes the numbered calls in order. A failure is that call's result, and stops only the calls that refer to it. */
export async function runMultirequest(given: Given, run: (call: Given) => Promise<Outcome>): Promise<Result[]> {
  const calls = Object.entries(given).filter(([key]) => NUMBER.test(key));
  if (calls.length > MAX_CALLS) throw invalid(`A multirequest holds at most ${MAX_CALLS} calls.`);
  // What stands beside the calls goes to each of them, so that a filter there is not ignored.
  const shared = Object.fromEntries(Object.entries(given).filter(([key]) => !NUMBER.test(key) && !ROUTE.test(key)));

  const results: Result[] = [];
  for (const [, call] of calls) {
    try {
      const outcome = await run(mapLeaves(merge(shared, isGroup(call) ? call : {}), (leaf) => resolve(leaf, results)));
      results.push(outcome instanceof Served ? invalid('A file cannot be served within a multirequest.') : outcome);
    } catch (error) {
      if (!(error instanceof KalturaException)) throw error;
      results.push(error);
    }
  }
  return results;
}

/** `{1:result:id}` is the `id` of the first call's result, whatever number that call was given. */
function resolve(leaf: unknown, results: Result[]): unknown {
  const [reference, position, path] = (typeof leaf === 'string' && REFERENCE.exec(leaf)) || [];
  if (reference === undefined) return leaf;
  const result = results[Number(position) - 1];
  if (result instanceof KalturaException)
    throw invalid(`${reference} refers to a call that failed with ${result.code}.`);
  const value = (path?.split(':') ?? []).reduce<unknown>(valueNamed, result);
  if (value === undefined) throw invalid(`${reference} refers to nothing in the results of the calls before it.`);
  return value;
}

const invalid = (message: string) => new KalturaException('INVALID_MULTIREQUEST', message);
