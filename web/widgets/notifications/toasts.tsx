import { useEffect, useRef, useState } from 'preact/hooks';
import type { Output } from '../../../api/client.js';
import { Modal } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useEventStream } from '../../ui/streams.js';
import { isPerson, usePublished, type ViewProps, type WidgetEvents } from '../widget.js';

type Notice = WidgetEvents['callboard.notification'] & { key: number };

const MAX_SHOWN = 5;

export function Toasts({ settings }: ViewProps<unknown>) {
  const { t } = useEnvironment();
  const [notices, setNotices] = useState<Notice[]>([]);
  const count = useRef(0);
  const add = (notice: Omit<Notice, 'key'>) => setNotices((all) => [...all, { ...notice, key: count.current++ }]);
  const dismiss = (notice: Notice) => setNotices((all) => all.filter((it) => it !== notice));

  usePublished('callboard.notification', add);
  useEventStream('GET /communications/stream', isPerson(settings) ? {} : undefined, (event, data) => {
    if (event !== 'notification') return;
    const { title, message, priority } = data as Output<'GET /communications/notifications/{id}'>;
    add({ title, message, ...(priority === 'urgent' && { kind: 'alert', severity: 'warning' }) });
  });

  const overlay = notices.find(({ kind }) => kind === 'overlay');
  return (
    <>
      <div class="toasts stack" role="log">
        {notices
          .filter(({ kind }) => kind !== 'overlay')
          .slice(0, MAX_SHOWN)
          .map((notice) => (
            <Toast key={notice.key} notice={notice} onDismiss={() => dismiss(notice)} />
          ))}
      </div>
      {overlay && (
        <Modal key={overlay.key} title={overlay.title ?? t('Notifications')} onClose={() => dismiss(overlay)}>
          <p class="prose" dir="auto">
            {overlay.message}
          </p>
          <div class="actions">
            <button type="button" class="primary" onClick={() => dismiss(overlay)}>
              {t('Close')}
            </button>
          </div>
        </Modal>
      )}
    </>
  );
}

/** An alert stays until it is closed, and a toast while it is pointed at. */
function Toast({
  notice: { title, message, severity = 'info', kind, duration = 6000 },
  onDismiss,
}: {
  notice: Notice;
  onDismiss: () => void;
}) {
  const { t } = useEnvironment();
  const [isHeld, hold] = useState(false);
  useEffect(() => {
    const timer = kind === 'alert' || isHeld ? undefined : setTimeout(onDismiss, duration);
    return () => clearTimeout(timer);
  }, [isHeld]);
  return (
    <div
      class={`notice row ${severity}`}
      role={kind === 'alert' ? 'alert' : undefined}
      onPointerEnter={() => hold(true)}
      onPointerLeave={() => hold(false)}
    >
      <div class="grow" dir="auto">
        {title && <strong>{title}</strong>}
        <p class="prose">{message}</p>
      </div>
      <button type="button" class="quiet" aria-label={t('Close')} onClick={onDismiss}>
        ×
      </button>
    </div>
  );
}
