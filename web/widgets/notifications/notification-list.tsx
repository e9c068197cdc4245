import { Badge, Pager } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { Time } from '../../ui/format.js';
import { useAction, usePage, useRequest } from '../../ui/requests.js';
import { Empty, Failure, Loaded } from '../../ui/states.js';
import { useEventStream } from '../../ui/streams.js';
import { isPerson, type ViewProps } from '../widget.js';

export function NotificationList({ settings }: ViewProps<unknown>) {
  const { t } = useEnvironment();
  return isPerson(settings) ? <OwnNotifications /> : <Empty>{t('Sign in to see this.')}</Empty>;
}

function OwnNotifications() {
  const [{ t }, action, [page, setPage]] = [useEnvironment(), useAction(), usePage([])];
  const list = useRequest((api) => api('GET /communications/notifications', { query: { page, pageSize: 15 } }), [page]);
  useEventStream('GET /communications/stream', {}, (event) => event === 'unread' && list.reload());
  const markRead = (notificationIds?: string[]) =>
    action.run((api) =>
      api('PUT /communications/notifications/mark-read', { body: { notificationIds } }).then(list.reload),
    );

  return (
    <div class="stack padded">
      <div class="row spread">
        <h2>{t('Notifications')}</h2>
        {list.data?.items.some(({ status }) => status === 'unread') && (
          <button type="button" class="small" onClick={() => markRead()}>
            {t('Mark all as read')}
          </button>
        )}
      </div>
      <Failure error={action.error} />
      <Loaded request={list} empty={t('There are no notifications.')}>
        {({ items }) => (
          <ul class="list">
            {items.map(({ id, title, message, status, createdAt, actionUrl }) => (
              <li key={id} class="stack tight">
                <div class="row">
                  <strong class="grow">
                    <bdi>{title}</bdi>
                  </strong>
                  {status === 'unread' && <Badge shade="info">{t('New')}</Badge>}
                </div>
                <p class="prose" dir="auto">
                  {message}
                </p>
                <div class="row small">
                  <span class="muted grow">
                    <Time at={createdAt} />
                  </span>
                  {actionUrl && (
                    <a href={actionUrl} onClick={() => markRead([id])}>
                      {t('Open')}
                    </a>
                  )}
                  {status === 'unread' && (
                    <button type="button" class="quiet" onClick={() => markRead([id])}>
                      {t('Mark as read')}
                    </button>
                  )}
                </div>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      {list.data && <Pager list={list.data} onPage={setPage} />}
    </div>
  );
}
