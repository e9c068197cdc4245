import { AsyncLocalStorage } from 'node:async_hooks';

/** The W3C `traceparent` of the request or step at hand. While tracing is off it is never entered, and costs nothing. */
export const currentTrace = new AsyncLocalStorage<string>();
