import { useEffect, useRef, useState } from 'preact/hooks';
import { Badge, Field, Form, Modal, Pager, SearchBox, Switch } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { Time } from '../../ui/format.js';
import { useAction, usePage, useRequest, useSettled } from '../../ui/requests.js';
import { Empty, Loaded } from '../../ui/states.js';
import { useEventStream } from '../../ui/streams.js';
import { defineWidget, isPerson, publish, useRuntime, type ViewProps, type WidgetEvents } from '../widget.js';
import { Thread } from './thread.js';

interface Own {
  /** Whom a new message can go to: the ids of users, or `anyone` for somebody who may write by address. */
  writeTo?: string[] | 'anyone';
}

function View({ settings }: ViewProps<Own>) {
  const { t } = useEnvironment();
  return isPerson(settings) ? <Inbox writeTo={settings.writeTo} /> : <Empty>{t('Sign in to see this.')}</Empty>;
}

function Inbox({ writeTo }: Own) {
  const [{ t }, runtime] = [useEnvironment(), useRuntime()];
  const [box, setBox] = useState<'inbox' | 'sent'>('inbox');
  const [typed, setTyped] = useState('');
  const [openId, open] = useState<string>();
  const [isWriting, setWriting] = useState(false);
  const [news, setNews] = useState(0);
  const search = useSettled(typed.trim()) || undefined;
  const [page, setPage] = usePage([box, search]);
  const query = { box, search, page, pageSize: 15 };
  const list = useRequest((api) => api('GET /communications/messages', { query }), [query]);

  useEventStream('GET /communications/stream', {}, (event, data) => {
    if (event === 'message') setNews((count) => count + 1);
    if (event !== 'unread') return;
    publish(runtime, 'callboard.inbox.unread', data as WidgetEvents['callboard.inbox.unread']);
    list.reload();
  });

  const [lastOpenedId, lastOpened] = [useRef<string>(undefined), useRef<HTMLButtonElement>(null)];
  useEffect(() => {
    if (openId) lastOpenedId.current = openId;
    else lastOpened.current?.focus();
  }, [openId]);

  if (openId) return <Thread id={openId} news={news} onBack={() => (open(undefined), list.reload())} />;
  return (
    <div class="stack padded">
      <div class="row">
        <Switch
          label={t('Inbox')}
          value={box}
          onChange={setBox}
          options={[
            ['inbox', t('Inbox')],
            ['sent', t('Sent')],
          ]}
        />
        <SearchBox label={t('Search')} value={typed} onInput={setTyped} />
        {writeTo && (
          <button type="button" onClick={() => setWriting(true)}>
            {t('New message')}
          </button>
        )}
      </div>
      <Loaded request={list} empty={search ? t('Nothing matches.') : t('There are no messages.')}>
        {({ items }) => (
          <ul class="list">
            {items.map(({ id, subject, senderName, recipients, readStatus, actualSendTime, createdAt }) => (
              <li key={id}>
                <button
                  type="button"
                  class="plain"
                  ref={id === lastOpenedId.current ? lastOpened : null}
                  onClick={() => open(id)}
                >
                  <span class="row">
                    <strong class="grow">
                      <bdi>{subject}</bdi>
                    </strong>
                    {readStatus === 'unread' && <Badge shade="info">{t('New')}</Badge>}
                  </span>
                  <span class="row spread muted small">
                    <bdi>{box === 'sent' ? recipients.flatMap(({ name }) => name ?? []).join(', ') : senderName}</bdi>
                    <Time at={actualSendTime ?? createdAt} />
                  </span>
                </button>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      {list.data && <Pager list={list.data} onPage={setPage} />}
      {isWriting && <NewMessage writeTo={writeTo} onClose={() => (setWriting(false), list.reload())} />}
    </div>
  );
}

function NewMessage({ writeTo, onClose }: Own & { onClose: () => void }) {
  const { t, api } = useEnvironment();
  const send = ({ to = '', subject = '', content = '' }: Record<string, string>) =>
    api('POST /communications/messages', {
      body: { subject, content, recipientIds: Array.isArray(writeTo) ? writeTo : to.split(',') },
    }).then(onClose);
  return (
    <Modal title={t('New message')} onClose={onClose}>
      <Form action={useAction()} submitLabel={t('Send')} onSubmit={send} onCancel={onClose}>
        {writeTo === 'anyone' && (
          <Field label={t('To')}>
            <input name="to" type="email" multiple required />
          </Field>
        )}
        <Field label={t('Subject')}>
          <input name="subject" dir="auto" required />
        </Field>
        <Field label={t('Message')}>
          <textarea name="content" dir="auto" rows={6} required />
        </Field>
      </Form>
    </Modal>
  );
}

export default defineWidget<Own>({
  View,
  styles: '.letter p + p { margin-top: 8px; } .letter { overflow-wrap: anywhere; }',
});
