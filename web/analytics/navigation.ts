// Where the reader is, and which part of the figures they look at.
import { DATE_PARAMETERS, given, HOME, readAddress, type Parameters, type Route } from './routes.js';

export interface Place {
  route: Route;
  /** Where Back leads, the nearest last. */
  trail: Route[];
  dates: Parameters;
  refinements: Parameters;
}

export const START: Place = { route: HOME, trail: [], dates: { dateBy: 'last30days' }, refinements: {} };

const REFINEMENTS = ['mediaTypes', 'sources', 'tags', 'ownerIds', 'categoryIds', 'domains', 'countries', 'userIds'];
const MAX_TRAIL = 50;

const only = (parameters: object, names: string[]): Parameters =>
  Object.fromEntries(Object.entries(parameters).filter(([name]) => names.includes(name)));
const isSame = (a: Route | undefined, b: Route) => a?.view === b.view && a.id === b.id && a.eventId === b.eventId;

/** A new period comes with its own comparison or none. An empty value takes a filter away. */
export function filtered(place: Place, parameters: object): Place {
  const { dateBy, dateFrom, dateTo, compareTo }: Parameters = given(parameters);
  const period = dateFrom || dateTo ? { dateFrom: dateFrom?.slice(0, 10), dateTo: dateTo?.slice(0, 10) } : { dateBy };
  const dates =
    dateBy || dateFrom || dateTo ? { ...period, compareTo } : { ...place.dates, ...only(parameters, DATE_PARAMETERS) };
  if (/^\d{4}-/.test(compareTo ?? '')) dates.compareTo = compareTo?.slice(0, 10);
  return {
    ...place,
    dates: given(dates),
    refinements: given({ ...place.refinements, ...only(parameters, REFINEMENTS) }),
  };
}

/** The dates go along to another view, and the refinements do not. */
export function navigated(place: Place, url: string, queryParams?: object, prevRoute?: string): Place {
  const { route, parameters } = readAddress(url, queryParams);
  if (isSame(place.route, route)) return filtered(place, parameters);
  const before = prevRoute ? readAddress(prevRoute).route : place.route;
  const trail = isSame(place.trail.at(-1), route) ? place.trail.slice(0, -1) : [...place.trail, before];
  return filtered({ ...place, route, trail: trail.slice(-MAX_TRAIL), refinements: {} }, parameters);
}

export function wentBack(place: Place): Place {
  return { ...place, route: place.trail.at(-1) ?? HOME, trail: place.trail.slice(0, -1), refinements: {} };
}
