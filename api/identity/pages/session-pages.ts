import { Problem } from '../../../domain/engine/problem.js';
import { refresh } from '../auth.js';
import { getMe } from '../me.js';
import { button, form, hidden, otherWays, secondaryButton } from '../../http/pages/controls.js';
import { html } from '../../http/pages/html.js';
import { urlOf, type Outcome, type Page, type PageVisit, type View } from '../../http/pages/page.js';
import { logOutWithProvider } from '../../sso/broker/logout.js';
import { linkedServices } from '../../sso/social/page-parts.js';

async function whoIsSignedIn(visit: PageVisit): Promise<View> {
  const { email, fullName, isEmailVerified, accountId } = await visit.run(getMe);
  const own = { ...visit, account: String(accountId) };
  const reminder = html`<p>Your address is not verified yet. Open the link that we emailed you.</p>
    ${form(own, '/verify-email/resend', [hidden('email', email), button('Send the link again')])}`;
  return {
    title: 'You are signed in',
    content: html`<p>${fullName && html`<strong>${fullName}</strong><br />`}${email}</p>
      ${!isEmailVerified && reminder} ${form(own, '/logout', [secondaryButton('Sign out')])}
      ${await linkedServices(own)}
      ${otherWays(own, { '/': 'Console', '/second-factor': 'Second factor', '/authorized-apps': 'Authorized apps' })}`,
  };
}

/** Renewing spends the refresh token, which a GET must not do. */
function renewal(visit: PageVisit): View {
  return { title: 'Welcome back', submitsItself: true, content: form(visit, '/signed-in', [button('Continue')]) };
}

function showSession(visit: PageVisit): Promise<Outcome> {
  return whoIsSignedIn(visit).catch((error: unknown) => {
    if (!(error instanceof Problem) || error.kind !== 'unauthenticated') throw error;
    const canRenew = error.code === 'tokenExpired' && visit.problem?.kind !== 'unauthenticated';
    return canRenew ? renewal(visit) : { redirectTo: urlOf(visit, '/login') };
  });
}

export const signedInPage: Page = {
  path: '/signed-in',
  show: showSession,
  async submit(visit) {
    await visit.run(refresh);
    return { redirectTo: urlOf(visit, '/signed-in') };
  },
};

export const logoutPage: Page = {
  path: '/logout',
  show: showSession,
  submit(visit) {
    const login = urlOf(visit, '/login');
    return visit.run(logOutWithProvider, { returnTo: `${login}${login.includes('?') ? '&' : '?'}signedOut` });
  },
};
