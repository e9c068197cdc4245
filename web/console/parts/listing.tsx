import type { ComponentChildren } from 'preact';
import type { ApiClient } from '../../../api/client.js';
import { Pager } from '../../ui/controls.js';
import { usePage, useRequest, type Request } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';

interface List<Item> {
  items: Item[];
  page: number;
  totalPages: number;
}

export type Paged<Item> = Request<List<Item>> & { setPage: (page: number) => void };

/** A list that is read a page at a time. It is read again soon while `isBusy` holds for an item. */
export function useList<Item>(
  ask: (api: ApiClient, paging: { page: number; pageSize: number }) => Promise<List<Item>>,
  filters: unknown[] = [],
  isBusy?: (item: Item) => boolean,
): Paged<Item> {
  const [page, setPage] = usePage(filters);
  const request = useRequest(
    (api) => ask(api, { page, pageSize: 20 }),
    [filters, page],
    ({ items }) => (isBusy && items.some(isBusy) ? 1500 : 15_000),
  );
  return { ...request, setPage };
}

/** By heading. The heading of a row's buttons is `actions`. */
type Columns<Item> = Record<string, (item: Item) => ComponentChildren>;

export function Listing<Item>({ list, empty, columns }: { list: Paged<Item>; empty: string; columns: Columns<Item> }) {
  const entries = Object.entries(columns);
  return (
    <>
      <div class="card flush">
        <Loaded request={list} empty={empty}>
          {({ items }) => (
            <table class="rows">
              <thead>
                <tr>
                  {entries.map(([heading]) => (
                    <th key={heading}>{heading === 'actions' ? <span class="unseen">Actions</span> : heading}</th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {items.map((item, index) => (
                  <tr key={(item as { id?: unknown }).id ?? index}>
                    {entries.map(([heading, cellOf]) =>
                      heading === 'actions' ? (
                        <td key={heading}>
                          <div class="actions small">{cellOf(item)}</div>
                        </td>
                      ) : (
                        <td key={heading} data-label={heading}>
                          {cellOf(item)}
                        </td>
                      ),
                    )}
                  </tr>
                ))}
              </tbody>
            </table>
          )}
        </Loaded>
      </div>
      {list.data && <Pager list={list.data} onPage={list.setPage} />}
    </>
  );
}
