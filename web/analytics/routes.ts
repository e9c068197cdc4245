export type Parameters = Partial<Record<string, string>>;

export interface Route {
  /** The path below /analytics. */
  view: string;
  id?: string;
  /** Of a user within an event. */
  eventId?: string;
}

export const HOME: Route = { view: 'engagement' };

/** Where `navigateTo` sends a host, which may send the same back. */
const LINKS = {
  entry: '/content/entries/entry',
  category: '/content/categories/category',
  user: '/administration/users/user',
  'entry-live': '/analytics/entry-live',
  'entry-ep': '/analytics/entry-ep',
};
export type LinkedView = keyof typeof LINKS;

export const DATE_PARAMETERS = ['dateBy', 'dateFrom', 'dateTo', 'compareTo'];

/** Hosts find an entry's id with `\w+`, so links have it without its dashes. */
export const withDashes = (id: string) => id.trim().replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, '$1-$2-$3-$4-$5');

export function linkTo(view: LinkedView, id: string, dates: Parameters, eventId?: string): string {
  const query = new URLSearchParams(given(dates)).toString();
  const path =
    view === 'user' && eventId
      ? `/user-ep/${encodeURIComponent(id)}/${eventId}`
      : `${LINKS[view]}/${view === 'user' ? encodeURIComponent(id) : id.replaceAll('-', '')}`;
  return query ? `${path}?${query}` : path;
}

/** Those with a value, as text. */
export function given(parameters: object): Record<string, string> {
  const texts: Record<string, string> = {};
  for (const [name, value] of Object.entries(parameters) as [string, unknown][]) {
    const text = typeof value === 'string' || typeof value === 'number' || Array.isArray(value) ? String(value) : '';
    if (text) texts[name] = text;
  }
  return texts;
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function readAddress(url: string, queryParams: object = {}): { route: Route; parameters: Parameters } {
  const [path = '', query] = url.split(/\?(.*)/s);
  const parameters: Parameters = { ...Object.fromEntries(new URLSearchParams(query)), ...given(queryParams) };
  const [view = HOME.view, inPath, eventId] = path
    .replace(/^\/?(analytics|content\/entries|content\/categories|administration\/users)(?=\/|$)/, '')
    .split('/')
    .filter(Boolean)
    .map(decoded);
  const id = inPath ?? parameters.id;
  const isAsGiven = view.startsWith('user') || view === 'export';
  return { route: { view, id: id && !isAsGiven ? withDashes(id) : id, eventId }, parameters };
}
