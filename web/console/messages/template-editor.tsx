import { useMemo, useRef, useState } from 'preact/hooks';
import type { ApiClient, Output } from '../../../api/client.js';
import { Field, Form } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { remembered } from '../../ui/remembered.js';
import { useAction, useRequest, useSettled } from '../../ui/requests.js';
import { Empty, Failure, Loaded, Loading } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { namesIn } from '../parts/commands.js';
import { goTo, Page } from '../parts/page.js';
import { Send, textTokensOf, type Template } from './send.js';

export function TemplateEditor({ id }: { id: string | undefined }) {
  const stored = useRequest(async (api) => (id ? api('GET /email-templates/{id}', { params: { id } }) : null), [id]);
  return <Loaded request={stored}>{(template) => <Editor template={template} onSaved={stored.reload} />}</Loaded>;
}

const typedOf = (template: Template | null) => ({
  name: template?.name ?? '',
  subject: template?.subject ?? '',
  body: template?.body ?? '<p>Hello {{firstName|there}},</p>\n<p></p>',
  tokens: template ? textTokensOf(template).join(', ') : '',
});

type Typed = ReturnType<typeof typedOf>;

/** What is not saved stays in this tab, until it is saved or discarded. */
function useUnsaved(key: string) {
  const kept = useMemo(() => remembered('sessionStorage', `callboard.template.${key}`), [key]);
  const [unsaved, setUnsaved] = useState(() => JSON.parse(kept.get() ?? 'null') as Typed | null);
  const keep = (typed: Typed | null) => (kept.set(typed && JSON.stringify(typed)), setUnsaved(typed));
  // More may have been typed while it was being saved.
  const markSaved = (typed: Typed) => kept.get() === JSON.stringify(typed) && keep(null);
  return { unsaved, keep, markSaved };
}

/** Tokens of other kinds, such as magic links, stay as the API has set them. */
function draftOf({ subject, body, tokens }: Typed, template: Template | null) {
  const others = Object.entries(template?.msgParamsMap ?? {}).filter(([, { type }]) => type !== 'String');
  const texts = namesIn(tokens).map((name) => [name, { type: 'String' }] as const);
  return {
    subject,
    body,
    msgParamsMap: Object.fromEntries([...others, ...texts]),
    from: template?.from,
    fromName: template?.fromName,
  };
}

function Editor({ template, onSaved }: { template: Template | null; onSaved: () => void }) {
  const [{ api }, { me, may, toast }, saving] = [useEnvironment(), useConsole(), useAction()];
  const { unsaved, keep, markSaved } = useUnsaved(`${me.id}.${template?.id ?? 'new'}`);
  const [saved, setSaved] = useState(() => typedOf(template));
  const typed = unsaved ?? saved;
  const mayWrite = may('templates:write');
  const bound = (field: keyof typeof typed) => ({
    value: typed[field],
    readOnly: !mayWrite,
    onInput({ currentTarget: { value } }: { currentTarget: { value: string } }) {
      keep({ ...typed, [field]: value });
    },
  });

  async function save(): Promise<void> {
    const body = { ...draftOf(typed, template), name: typed.name };
    const { id } = await (template
      ? api('PATCH /email-templates/{id}', { params: { id: template.id }, body })
      : api('POST /email-templates', { body }));
    toast('The template is saved.');
    setSaved(typed);
    markSaved(typed);
    if (template) onSaved();
    else goTo(`messages/templates/${id}`);
  }

  const fields = (
    <>
      <Field label="Name">
        <input {...bound('name')} required />
      </Field>
      <Field label="Subject">
        <input {...bound('subject')} required />
      </Field>
      <Field label="Body, in HTML">
        <textarea class="code" rows={12} {...bound('body')} required />
      </Field>
      <Field label="Values that the sender gives (msgParamsMap)">
        <input {...bound('tokens')} placeholder="eventName, venue" />
      </Field>
    </>
  );
  const actions = unsaved ? (
    <>
      <span class="muted">Not saved yet.</span>
      <button type="button" onClick={() => keep(null)}>
        Discard the changes
      </button>
    </>
  ) : (
    template?.status === 'enabled' && may('messages:write') && <Send template={template} />
  );
  return (
    <Page title={template?.name ?? 'New template'} back={['messages/templates', 'Templates']} actions={actions}>
      <div class="columns">
        <div class="card stack">
          {mayWrite ? (
            <Form action={saving} submitLabel="Save" onSubmit={save}>
              {fields}
            </Form>
          ) : (
            fields
          )}
        </div>
        <Preview draft={draftOf(useSettled(typed), template)} storedId={mayWrite ? undefined : template?.id} />
      </div>
    </Page>
  );
}

/** Somebody who may not write templates sees the stored one. */
function Preview({ draft, storedId }: { draft: ReturnType<typeof draftOf>; storedId: string | undefined }) {
  const { may } = useConsole();
  const [typed, setTyped] = useState('');
  const userId = useSettled(typed.trim(), 600) || undefined;
  const values = { userId, msgParams: Object.fromEntries(textTokensOf(draft).map((name) => [name, `[${name}]`])) };
  const ask = (api: ApiClient) =>
    storedId
      ? api('POST /email-templates/{id}/preview', { params: { id: storedId }, body: values })
      : api('POST /email-templates/preview', {
          body: { ...draft, ...values, subject: draft.subject || '(No subject)' },
        });
  const { data, error } = useRequest(ask, [draft, userId]);
  // The last good one stays while a token is half typed.
  const last = useRef<Output<'POST /email-templates/preview'>>(undefined);
  const mail = (last.current = data ?? last.current);

  return (
    <section class="card stack" aria-label="Preview">
      <div class="row spread">
        <h2>Preview</h2>
        {may('users:read') && (
          <input
            type="email"
            aria-label="As seen by"
            placeholder="As seen by (address)"
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        )}
      </div>
      <Failure error={error} />
      {mail?.missingValues[0] && <p class="notice warning">This person has no {mail.missingValues.join(', ')}.</p>}
      {mail ? (
        <>
          <div class="prose">
            <p class="muted small">
              From {mail.fromName ?? ''} {mail.from}
            </p>
            <strong>{mail.subject}</strong>
          </div>
          <iframe class="mail" title="The mail" sandbox="" srcdoc={mail.html} />
        </>
      ) : error ? (
        <Empty>There is nothing to show yet.</Empty>
      ) : (
        <Loading />
      )}
    </section>
  );
}
