import { useEffect, useRef } from 'preact/hooks';
import type { ApiClient, Output } from '../../../api/client.js';
import { Field, Form } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { Time } from '../../ui/format.js';
import { useAction, useRequest } from '../../ui/requests.js';
import { Failure, Loaded } from '../../ui/states.js';

type Attachment = Output<'GET /communications/messages/{id}'>['attachments'][number];

/** Opening a thread reads it. */
async function readThread(api: ApiClient, id: string) {
  const { items } = await api('GET /communications/messages/{id}/thread', {
    params: { id },
    query: { pageSize: 1000 },
  });
  const unread = items.filter(({ readStatus }) => readStatus === 'unread');
  await Promise.all(unread.map((it) => api('PUT /communications/messages/{id}/read', { params: { id: it.id } })));
  return items;
}

/** `news` rises with each message that arrives. */
export function Thread({ id, news, onBack }: { id: string; news: number; onBack: () => void }) {
  const [{ t, api }, replying] = [useEnvironment(), useAction()];
  const thread = useRequest((client) => readThread(client, id), [id]);
  useEffect(() => (news ? thread.reload() : undefined), [news]);
  const last = thread.data?.at(-1);
  // The button that opened it is gone.
  const back = useRef<HTMLButtonElement>(null);
  useEffect(() => back.current?.focus(), []);

  async function reply({ content = '' }: Record<string, string>, form: HTMLFormElement): Promise<void> {
    await api('POST /communications/messages/{id}/reply', { params: { id: last?.id ?? id }, body: { content } });
    form.reset();
    thread.reload();
  }

  return (
    <div class="stack padded">
      <div class="row">
        <button type="button" ref={back} onClick={onBack}>
          {t('Back')}
        </button>
        <h2 class="grow prose">
          <bdi>{thread.data?.[0]?.subject ?? t('Message')}</bdi>
        </h2>
      </div>
      <Loaded request={thread}>
        {(messages) =>
          messages.map((message) => (
            <article key={message.id} class="card stack tight">
              <div class="row spread small">
                <strong>
                  <bdi>{message.senderName}</bdi>
                </strong>
                <span class="muted">
                  <Time at={message.actualSendTime ?? message.createdAt} />
                </span>
              </div>
              {/* The server makes this of plain text, and escapes all that people wrote. */}
              <div class="letter" dir="auto" dangerouslySetInnerHTML={{ __html: message.html }} />
              {message.attachments.map((attachment) => (
                <AttachmentLink key={attachment.url} attachment={attachment} />
              ))}
            </article>
          ))
        }
      </Loaded>
      {last?.senderId && (
        <Form action={replying} submitLabel={t('Send')} onSubmit={reply}>
          <Field label={t('Reply')}>
            <textarea name="content" dir="auto" rows={3} required />
          </Field>
        </Form>
      )}
    </div>
  );
}

/** A link cannot send the token that an uploaded file needs, and no other server may get it. */
function AttachmentLink({ attachment: { url, filename } }: { attachment: Attachment }) {
  const [{ connection }, saving] = [useEnvironment(), useAction()];
  function save(event: Event): void {
    if (!connection.apiKey || !url.startsWith(`${connection.url}/api/v1/communications/`)) return;
    event.preventDefault();
    saving.run(async () => {
      const answer = await fetch(url, { headers: { Authorization: `Bearer ${connection.apiKey}` } });
      if (!answer.ok) throw new Error(`${filename}: ${answer.status} ${answer.statusText}`);
      const href = URL.createObjectURL(await answer.blob());
      Object.assign(document.createElement('a'), { href, download: filename }).click();
      URL.revokeObjectURL(href);
    });
  }
  return (
    <>
      <a href={url} target="_blank" rel="noreferrer" onClick={save}>
        {filename}
      </a>
      <Failure error={saving.error} />
    </>
  );
}
