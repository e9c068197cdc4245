import { talkDecisionContract } from '../../workflows/conference/talk-decision.contract.js';
import { signalCommand } from '../../workflows/engine/workflow.contract.js';
import type { Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';

export function wakeDecision(scope: Scope, id: string): Promise<void> {
  return enqueue(scope, signalCommand(talkDecisionContract, { accountId: scope.accountId, id }, 'check'));
}
