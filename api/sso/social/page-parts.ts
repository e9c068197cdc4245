// What social login adds to the sign-in pages.
import { isSocial, SOCIAL_LABELS } from '../../../domain/sso/social-login.js';
import { form, hidden, secondaryButton } from '../../http/pages/controls.js';
import { html, type Content } from '../../http/pages/html.js';
import type { PageVisit } from '../../http/pages/page.js';
import { listMyIdentities } from './identities.js';
import { startUrlOf } from './providers.js';

export function socialButtons({ dependencies, account, returnTo }: PageVisit): Content {
  const buttons = dependencies.socialProviders.map(({ name }) => {
    const url = startUrlOf(dependencies, name, { account, returnTo });
    return html`<a class="button" href="${url}">Continue with ${SOCIAL_LABELS[name]}</a>`;
  });
  return buttons.length > 0 && html`<section aria-label="Sign in with another service">${buttons}</section>`;
}

export async function linkedServices(visit: PageVisit): Promise<Content> {
  const { items } = await visit.run(listMyIdentities, { pageSize: 100 });
  const linked = items.map(({ id, provider, email }) => {
    const label = isSocial(provider) ? SOCIAL_LABELS[provider] : 'Single sign-on';
    const unlink = form(visit, '/signed-in/unlink', [hidden('id', id), secondaryButton(`Unlink ${label}`)]);
    return html`<p><strong>${label}</strong> is linked${email && html`, as ${email}`}.</p>
      ${isSocial(provider) && unlink}`;
  });
  const offered = visit.dependencies.socialProviders
    .filter(({ name }) => !items.some(({ provider }) => provider === name))
    .map(({ name }) =>
      form(visit, '/signed-in/link', [hidden('provider', name), secondaryButton(`Link ${SOCIAL_LABELS[name]}`)]),
    );
  const rows = [...linked, ...offered];
  return (
    rows.length > 0 &&
    html`<section>
      <h2>Other ways to sign in</h2>
      ${rows}
    </section>`
  );
}
