import type { z } from 'zod';
import { SCOPE_WORDS } from '../../../../domain/sso/oauth-scopes.js';
import { hidden, otherWays, secondaryButton } from '../../../http/pages/controls.js';
import { html, type Html } from '../../../http/pages/html.js';
import type { PageVisit } from '../../../http/pages/page.js';
import { ownAddress, ownForm, signedInOnly } from '../../../identity/pages/signed-in-only.js';
import { listAuthorizedApps, revokeAuthorizedApp } from '../authorized-apps.js';
import type { authorizedApp } from '../fields.js';
import { aboutApp } from './app-description.js';

const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

function entry(visit: PageVisit, { client, scopes, createdAt }: z.output<typeof authorizedApp>): Html {
  return html`<section>
    <h2>${client.name}</h2>
    ${aboutApp(client)}
    <p class="hint">Authorized on ${DAY.format(new Date(createdAt))}. It may:</p>
    <ul>
      ${scopes.map((scope) => html`<li>${SCOPE_WORDS[scope]}</li>`)}
    </ul>
    ${ownForm(visit, [hidden('id', client.id), secondaryButton(`Remove ${client.name}`)])}
  </section>`;
}

export const authorizedAppsPage = signedInOnly({
  path: '/authorized-apps',
  async show(visit) {
    const { items } = await visit.run(listAuthorizedApps, { pageSize: 1000 });
    const summary =
      items.length > 0 ? 'These may act for you. One that you remove stops at once.' : 'No app may act for you.';
    return {
      title: 'Authorized apps',
      content: html`<p>${summary}</p>
        ${items.map((app) => entry(visit, app))} ${otherWays(visit, { '/signed-in': 'Back' })}`,
    };
  },
  async submit(visit) {
    await visit.run(revokeAuthorizedApp, undefined, { id: visit.form.id ?? '' });
    return { redirectTo: ownAddress(visit) };
  },
});
