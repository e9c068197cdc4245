import { code, id, integerId, kind, lifeOf, readWith, word } from './event-kind.js';

const ofRun = { automationId: id, version: integerId };
const atStep = { ...ofRun, step: word };

export const automationEvents = readWith('automations:read', {
  ...lifeOf('automation', 'An automation'),
  'automationRun.started': kind('A run began.', ofRun),
  'automationRun.completed': kind('A run came to its end.', { ...atStep, code }),
  'automationRun.failed': kind('A run failed at a step.', { ...atStep, code }),
  'automationRun.canceled': kind('A run was canceled.', { ...atStep, code }),
  'automationRun.retried': kind('A run goes on from its failed step.', atStep),
  'approval.requested': kind('A run asks people to approve.', { runId: id }),
  'approval.approved': kind('Somebody said yes to an approval.', { runId: id }),
  'approval.rejected': kind('Somebody said no to an approval.', { runId: id }),
  'approval.timedOut': kind('Nobody answered an approval in time.', { runId: id }),
});
