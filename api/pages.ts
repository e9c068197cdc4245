import { CONFERENCE_PAGES } from './conference/pages.js';
import { approvalPage } from './events/automations/approval-page.js';
import type { Routes } from './http/app.js';
import { servePages } from './http/pages/serve-page.js';
import { SIGN_IN_PAGES } from './identity/pages/sign-in-pages.js';
import { tracking } from './messaging/pages/tracking.js';
import { preferencesPage, unsubscribePage } from './messaging/pages/unsubscribe-pages.js';
import { BROKER_PAGES } from './sso/broker/pages.js';
import { OAUTH_PAGES } from './sso/oauth/pages/oauth-pages.js';

/** What browsers and mail clients ask for, outside the API. */
export const pages: Routes = (runner, dependencies) =>
  servePages(
    [
      ...SIGN_IN_PAGES,
      ...BROKER_PAGES,
      ...OAUTH_PAGES,
      ...CONFERENCE_PAGES,
      unsubscribePage,
      preferencesPage,
      approvalPage,
    ],
    runner,
    dependencies,
  ).use(tracking(dependencies));
