import { validate as isUuid } from 'uuid';
import { inTransaction, type Scope } from '../../db/database.js';
import { changeLink, findLink, listSuspectLinks } from '../../db/identity/links.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { isOpen } from '../../domain/identity/one-time-link.js';
import { oneTimeLinkContract, type LinkProgress } from '../../workflows/identity/one-time-link.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import type { RunBackedRows } from '../engine/run-backed-rows.js';
import { deliverLink } from './link-delivery.js';

const DELETED_WITH_ITS_USER: LinkProgress = { status: 'revoked', wasSent: false, msLeft: 0, reasonCode: null };
const TERMINATIONS_LOOKED_BACK_MS = 3_600_000;

export function linkActivities(dependencies: ActivityDependencies) {
  const { db } = dependencies;

  async function readLink(link: EntityRef): Promise<LinkProgress> {
    const found = await findLink(scopeOf(db, link), link.id);
    if (!found) return DELETED_WITH_ITS_USER;
    const { status, sentAt, msLeft, reason } = found;
    return { status, wasSent: sentAt !== null, msLeft: Math.max(msLeft, 0), reasonCode: reason?.code ?? null };
  }

  return {
    readLink,

    async sendLink(link: EntityRef): Promise<LinkProgress> {
      await deliverLink(dependencies, scopeOf(db, link), link.id);
      return readLink(link);
    },

    async expireLink(link: EntityRef): Promise<LinkProgress> {
      await inTransaction(scopeOf(db, link), (tx) => changeLink(tx, link.id, 'expired'));
      return readLink(link);
    },

    async revokeLink(link: EntityRef): Promise<void> {
      await inTransaction(scopeOf(db, link, 'operator'), (tx) => changeLink(tx, link.id, 'revoked'));
    },
  };
}

export function linkRows({ db, temporal }: ActivityDependencies): RunBackedRows {
  /** One query, where asking about each open link would be thousands. A run that it misses is found at expiry. */
  async function latelyTerminated(): Promise<string[]> {
    const since = new Date(Date.now() - TERMINATIONS_LOOKED_BACK_MS).toISOString();
    const query = `WorkflowType = "${oneTimeLinkContract.type}" AND ExecutionStatus = "Terminated" AND CloseTime > "${since}"`;
    const ids: string[] = [];
    for await (const { workflowId } of temporal.client.workflow.list({ query })) {
      ids.push(workflowId.slice(workflowId.indexOf('/') + 1));
    }
    return ids.filter((id) => isUuid(id));
  }

  const lock = (scope: Scope, id: string) => findLink(scope, id, { lock: true });
  return {
    contract: oneTimeLinkContract,
    listOpen: async () => listSuspectLinks(db, await latelyTerminated()),
    lockIfOpen: async (scope, id) => isOpen((await lock(scope, id))?.status ?? 'revoked'),
    async settle(scope, id, reason) {
      const hasExpired = ((await lock(scope, id))?.msLeft ?? 0) <= 0;
      await changeLink(scope, id, hasExpired ? 'expired' : 'failed', { reason });
    },
  };
}
