import { eventually } from './eventually.js';

export const op = (name, operation, more = {}) => ({ name, type: 'operation', operation, ...more });
/** A step whose effect is easy to count. */
export const addApp = (name, appName: any = name, more = {}) =>
  op(name, 'createApp', { body: { name: appName }, ...more });
export const appNames = async (api) =>
  (await api.get('/apps?sort=createdAt&pageSize=1000')).items.map(({ name }) => name);

export const onEvent = (events, condition?) => ({ type: 'event', events: [events].flat(), if: condition });
export const awaiting = (name, events, more = {}) => ({
  name,
  type: 'waitForEvent',
  events: [events].flat(),
  timeout: '1d',
  ...more,
});
export const asking = (name, approvers, more = {}) => ({
  name,
  type: 'approval',
  approvers,
  title: 'May it?',
  message: 'Please say.',
  timeout: '1d',
  ...more,
});

export function automate(api, steps, { trigger = { type: 'call' }, parameters, ...fields }: any = {}) {
  return api.post('/automations', { name: 'Test', definition: { trigger, parameters, steps }, ...fields });
}

export function handleOf(api, run) {
  const path = `/automation-runs/${run.id}`;
  const steps = async () => (await api.get(`${path}/steps?pageSize=1000`)).items;
  return {
    ...run,
    path,
    steps,
    until: (expected) => api.until(path, typeof expected === 'string' ? { status: expected } : expected),
    waitsAt: (name) => api.until(path, { status: 'waiting', step: { name } }),
    step: async (name) => (await steps()).findLast((step) => step.name === name),
  };
}

export const call = async (api, automation, input = {}) =>
  handleOf(api, await api.post(`/automations/${automation.id}/runs`, { input }));

export const runSteps = async (api, steps, { input, ...fields }: any = {}) =>
  call(api, await automate(api, steps, fields), input);

/** Waits until an automation has just so many runs. The oldest comes first. */
export function runsOf(api, automation, count) {
  return eventually(async () => {
    const { items } = await api.get(`/automation-runs?automationId=${automation.id}&sort=createdAt&pageSize=1000`);
    expect(items).toHaveLength(count);
    return items.map((run) => handleOf(api, run));
  });
}

/** Waits until every event of the account so far has been judged, so that a test can say what did not start. */
export function dispatched({ sql }, { accountId }) {
  return eventually(async () => {
    const behind = await sql`
      select from dispatch_cursors cursor join event_heads head using (account_id)
      where account_id = ${accountId} and cursor.position < head.position`;
    expect(behind).toHaveLength(0);
  });
}

export const pendingApproval = async (api) =>
  (await api.until('/approvals?status=pending', { items: [{ status: 'pending' }] })).items[0];
