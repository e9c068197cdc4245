import { askForApproval } from '../../../db/events/automations/approvals.js';
import { addApp, automate, call } from '../automations.js';

const automation = (api) => automate(api, [addApp('first')]);
const ofAutomation = async ({ api }) => ({ params: (await automation(api)).id });
const ofRun = async ({ api }) => ({ params: (await call(api, await automation(api))).id });

async function ofApproval({ platform, api }) {
  const { params: id } = await ofRun({ api });
  const { id: approver } = await api.post('/users', { email: 'ana@example.com' });
  const question = { title: 'May it?', message: 'Say.', approverIds: [approver], expiresAt: new Date('2100-01-01') };
  const scope = { db: platform.db, accountId: api.accountId, actor: { type: 'system' } };
  await askForApproval(scope, { id, stepNumber: 1 }, question, platform.url);
  return { params: (await api.get('/approvals')).items[0].id };
}

export const automationExamples = {
  createAutomation: () => ({}),
  createAutomationFromRecipe: () => ({}),
  listAutomationRecipes: () => ({}),
  listAutomations: ofAutomation,
  getAutomation: ofAutomation,
  updateAutomation: ofAutomation,
  deleteAutomation: ofAutomation,
  listAutomationVersions: ofAutomation,
  getAutomationVersion: async ({ api }) => ({ params: [(await automation(api)).id, 1] }),
  startAutomationRun: ofAutomation,
  listAutomationRuns: ofRun,
  getAutomationRun: ofRun,
  listAutomationSteps: ofRun,
  cancelAutomationRun: ofRun,
  async retryAutomationRun({ platform, api }) {
    const { params } = await ofRun({ api });
    await platform.sql`update automation_runs set status = 'failed', finished_at = now() where id = ${params}`;
    return { params };
  },
  listApprovals: ofApproval,
  getApproval: ofApproval,
  answerApproval: ofApproval,
};
