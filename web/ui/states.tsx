import type { ComponentChildren } from 'preact';
import { useEnvironment } from './environment.js';
import type { Request } from './requests.js';

export function Loading() {
  const { t } = useEnvironment();
  return (
    <p class="placeholder" role="status">
      <span class="spinner" />
      {t('Loading…')}
    </p>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }) => <p class="placeholder">{children}</p>;

/** Draws nothing where there is no error. */
export function Failure({ error, onRetry }: { error: unknown; onRetry?: () => void }) {
  const { t } = useEnvironment();
  if (!error) return null;
  // That is all that fetch says of a network.
  const message =
    error instanceof TypeError || !(error instanceof Error) ? t('The server cannot be reached.') : error.message;
  return (
    <div class="notice danger row spread" role="alert">
      <span class="grow" dir="auto">
        {message}
      </span>
      {onRetry && (
        <button type="button" onClick={onRetry}>
          {t('Try again')}
        </button>
      )}
    </div>
  );
}

/** A request's loading and error states. A list with no items shows `empty`. */
export function Loaded<Data>({
  request,
  empty,
  children,
}: {
  request: Request<Data>;
  empty?: ComponentChildren;
  children: (data: Data) => ComponentChildren;
}) {
  const { data, error, reload } = request;
  const isEmpty = empty !== undefined && (data as { items?: unknown[] } | undefined)?.items?.length === 0;
  return (
    <>
      <Failure error={error} onRetry={reload} />
      {data === undefined ? !error && <Loading /> : isEmpty ? <Empty>{empty}</Empty> : children(data)}
    </>
  );
}
