import type { ApiClient, Output } from '../../../api/client.js';
import { Field } from '../../ui/controls.js';
import { useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand } from '../parts/commands.js';
import { goTo } from '../parts/page.js';

export type Template = Output<'GET /email-templates/{id}'>;

/** The tokens that are plain text which the sender gives. */
export const textTokensOf = ({ msgParamsMap }: Pick<Template, 'msgParamsMap'>) =>
  Object.keys(msgParamsMap).filter((name) => msgParamsMap[name]?.type === 'String');

export function Send({ template, class: look }: { template: Template; class?: string }) {
  const tokens = textTokensOf(template);

  async function send(
    api: ApiClient,
    { to = '', sendAt, onMissingValue, ...rest }: Record<string, string>,
  ): Promise<void> {
    const body = {
      templateId: template.id,
      ...(to === 'all' ? { receiverType: 'all' as const } : { receiverType: 'group' as const, groupIds: [to] }),
      msgParams: Object.fromEntries(tokens.map((name) => [name, rest[`token.${name}`] ?? ''])),
      sendAt: sendAt ? new Date(sendAt).toISOString() : undefined,
      onMissingValue: onMissingValue as 'refuse' | 'skip' | 'blank',
    };
    goTo(`messages/sent/${(await api('POST /bulk-messages', { body })).id}`);
  }

  return (
    <AskingCommand label="Send…" title={`Send ${template.name}`} submitLabel="Send" class={look} run={send}>
      <Audience />
      {tokens.map((name) => (
        <Field key={name} label={name}>
          <input name={`token.${name}`} required />
        </Field>
      ))}
      <Field label="If somebody lacks a value">
        <select name="onMissingValue">
          <option value="refuse">Send nothing, and tell me</option>
          <option value="skip">Skip them, and list them as failed</option>
          <option value="blank">Leave it blank</option>
        </select>
      </Field>
      <Field label="When, if not now">
        <input name="sendAt" type="datetime-local" />
      </Field>
    </AskingCommand>
  );
}

function Audience() {
  const { may } = useConsole();
  const groups = useRequest(
    async (api) =>
      may('groups:read') ? (await api('GET /groups', { query: { pageSize: 1000, status: 'active' } })).items : [],
    [],
  );
  return (
    <Loaded request={groups}>
      {(items) => (
        <Field label="To">
          <select name="to" required>
            <option value="">Choose…</option>
            {items.map(({ id, name, memberCount }) => (
              <option key={id} value={id}>{`${name} (${memberCount.toLocaleString()})`}</option>
            ))}
            <option value="all">Everyone</option>
          </select>
        </Field>
      )}
    </Loaded>
  );
}
