import type { Scope } from '../database.js';
import { filter, readPage, type PageRequest } from '../pagination.js';
import { appEvents } from './tables.js';

export const appEventListing = { table: appEvents, key: appEvents.id, sortable: { at: appEvents.at } };

export function listAppEvents(scope: Scope, query: PageRequest<'at'> & { appId?: string[]; type?: string[] }) {
  return readPage(scope, appEventListing, query, [
    filter.oneOf(appEvents.appId, query.appId),
    filter.oneOf(appEvents.type, query.type),
  ]);
}
