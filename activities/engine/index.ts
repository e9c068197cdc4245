import { inTransaction, type Scope } from '../../db/database.js';
import { forgetUnneededSecrets } from '../../db/distribution/profiles.js';
import { forgetOldCauses } from '../../db/engine/causes.js';
import { removeDiscardedFiles } from '../../db/engine/discarded-files.js';
import { forgetOldIdempotencyKeys } from '../../db/engine/idempotency-keys.js';
import { hasPendingCommands } from '../../db/engine/outbox.js';
import { forgetExpiredRateLimits } from '../../db/engine/rate-limits.js';
import { forgetDeletedAutomations } from '../../db/events/automations/automations.js';
import { forgetOldAutomationRuns } from '../../db/events/automations/runs.js';
import { forgetOldLinks } from '../../db/identity/links.js';
import { forgetOldPasswordFailures } from '../../db/identity/passwords.js';
import { forgetOldChallenges } from '../../db/identity/second-factors.js';
import { forgetExpiredKalturaSessions } from '../../db/identity/kaltura-sessions.js';
import { forgetExpiredSessions } from '../../db/identity/sessions.js';
import { forgetLooseAttachments } from '../../db/inbox/attachments.js';
import { forgetIdleUploads } from '../../db/media/uploads.js';
import { forgetExpiredMailLinks } from '../../db/messaging/mail-links.js';
import { forgetExpiredLoginStates } from '../../db/sso/login-states.js';
import { forgetOldLogins } from '../../db/sso/logins.js';
import { forgetExpiredOAuthRequests } from '../../db/sso/oauth-requests.js';
import { forgetOldOAuthCodes } from '../../db/sso/oauth-tokens.js';
import { forgetExpiredSocialLogins } from '../../db/sso/social-logins.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { scopeOf, type ActivityDependencies } from './dependencies.js';
import type { RunBackedRows } from './run-backed-rows.js';

export type EngineActivities = ReturnType<typeof engineActivities>;

const RUN_ENDED = {
  code: 'runEnded',
  message: 'Its workflow run was terminated or lost before it had finished.',
} as const;

const FORGETTERS = [
  forgetOldIdempotencyKeys,
  forgetExpiredRateLimits,
  forgetOldCauses,
  forgetOldAutomationRuns,
  forgetDeletedAutomations,
  forgetOldLinks,
  forgetOldPasswordFailures,
  forgetExpiredSessions,
  forgetExpiredKalturaSessions,
  forgetOldChallenges,
  forgetOldLogins,
  forgetExpiredLoginStates,
  forgetExpiredOAuthRequests,
  forgetOldOAuthCodes,
  forgetExpiredSocialLogins,
  forgetLooseAttachments,
  forgetIdleUploads,
  forgetExpiredMailLinks,
  forgetUnneededSecrets,
];

export function engineActivities({ db, files, temporal }: ActivityDependencies, kinds: RunBackedRows[]) {
  async function settleIfAbandoned(scope: Scope, kind: RunBackedRows, id: string): Promise<boolean> {
    const workflowId = workflowIdOf(kind.contract, id);
    if (await temporal.isRunning(workflowId)) return false;
    // In this order, under the row's lock: a command leaves the outbox only once its run exists.
    return inTransaction(scope, async (tx) => {
      const abandoned =
        (await kind.lockIfOpen(tx, id)) &&
        !(await hasPendingCommands(tx.db, workflowId)) &&
        !(await temporal.isRunning(workflowId));
      if (abandoned) await kind.settle(tx, id, RUN_ENDED);
      return abandoned;
    });
  }

  return {
    async settleAbandonedRows(): Promise<number> {
      let settled = 0;
      for (const kind of kinds) {
        for (const row of await kind.listOpen()) {
          if (await settleIfAbandoned(scopeOf(db, row), kind, row.id)) settled++;
        }
      }
      return settled;
    },

    async forgetExpiredRows(): Promise<number> {
      let forgotten = 0;
      for (const forget of FORGETTERS) forgotten += await forget(db);
      forgotten += await files.removeAbandonedDrafts();
      return forgotten + (await removeDiscardedFiles(db, (key) => files.remove(key)));
    },
  };
}
