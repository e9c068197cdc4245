import { useState } from 'preact/hooks';
import type { ApiClient, Output } from '../../../api/client.js';
import { Badge, Field, Form, Modal, SearchBox } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { Time } from '../../ui/format.js';
import { useAction, useRequest, useSettled } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Page } from '../parts/page.js';

type User = Output<'GET /users/{id}'>;

export function People() {
  const { me, may } = useConsole();
  const [typed, setTyped] = useState('');
  const [inspected, inspect] = useState<User>();
  const search = useSettled(typed.trim()) || undefined;
  const list = useList((api, paging) => api('GET /users', { query: { ...paging, search } }), [search]);
  const setStatus =
    ({ id }: User, status: User['status']) =>
    (api: ApiClient) =>
      api('PATCH /users/{id}', { params: { id }, body: { status } });

  return (
    <Page
      title="People"
      actions={
        may('users:write') && (
          <AskingCommand
            label="Add a person"
            submitLabel="Add"
            class="primary"
            run={(api, { email = '', fullName }) =>
              api('POST /users', { body: { email, fullName: fullName || undefined } })
            }
            onDone={list.reload}
          >
            <Field label="Email address">
              <input name="email" type="email" required />
            </Field>
            <Field label="Name">
              <input name="fullName" />
            </Field>
          </AskingCommand>
        )
      }
    >
      <div class="row">
        <SearchBox label="Search by name or address" value={typed} onInput={setTyped} />
      </div>
      <Listing
        list={list}
        empty="Nobody matches."
        columns={{
          Person: ({ fullName, email }) => (
            <div>
              <strong>{fullName ?? email}</strong>
              {fullName && <p class="muted small">{email}</p>}
            </div>
          ),
          Status: ({ status, optedOut }) => (
            <div class="row">
              <State state={status} />
              {optedOut && <Badge>Opted out</Badge>}
            </div>
          ),
          'Last sign-in': ({ lastLoginAt }) =>
            lastLoginAt ? <Time at={lastLoginAt} /> : <span class="muted">Never</span>,
          actions: (user) => (
            <>
              {may('roles:read') && (
                <button type="button" onClick={() => inspect(user)}>
                  Roles
                </button>
              )}
              {may('users:write') &&
                user.id !== me.id &&
                (user.status === 'blocked' ? (
                  <Command label="Unblock" run={setStatus(user, 'active')} onDone={list.reload} />
                ) : (
                  <AskingCommand label="Block" class="danger" run={setStatus(user, 'blocked')} onDone={list.reload}>
                    <p>{user.email} is signed out, and cannot sign in again.</p>
                  </AskingCommand>
                ))}
            </>
          ),
        }}
      />
      {inspected && <Roles user={inspected} onClose={() => inspect(undefined)} />}
    </Page>
  );
}

function Roles({ user: { id: userId, email }, onClose }: { user: User; onClose: () => void }) {
  const [{ api }, { may }, granting] = [useEnvironment(), useConsole(), useAction()];
  const grants = useRequest((client) => client('GET /role-grants', { query: { userId, pageSize: 200 } }), [userId]);
  const roles = useRequest((client) => client('GET /roles', { query: { pageSize: 200 } }), []).data?.items ?? [];
  const mayWrite = may('roles:write');
  return (
    <Modal title={`Roles of ${email}`} onClose={onClose}>
      <Loaded request={grants} empty="No role has been granted.">
        {({ items }) => (
          <ul class="list">
            {items.map(({ id, role, target }) => (
              <li key={id} class="row">
                <span class="grow">
                  <strong>{role}</strong>
                  {target && `, for one ${target.type}`}
                </span>
                {mayWrite && (
                  <Command
                    label="Revoke"
                    class="small danger"
                    run={(client) => client('DELETE /role-grants/{id}', { params: { id } })}
                    onDone={grants.reload}
                  />
                )}
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      {mayWrite && (
        <Form
          action={granting}
          submitLabel="Grant"
          onSubmit={({ role = '' }) => api('POST /role-grants', { body: { userId, role } }).then(grants.reload)}
        >
          <Field label="Another role">
            <select name="role" required>
              <option value="">Choose…</option>
              {roles
                .filter(({ name }) => name !== 'user')
                .map(({ name, description }) => (
                  <option key={name} value={name}>{`${name}: ${description}`}</option>
                ))}
            </select>
          </Field>
        </Form>
      )}
      <div class="actions">
        <button type="button" onClick={onClose}>
          Close
        </button>
      </div>
    </Modal>
  );
}
