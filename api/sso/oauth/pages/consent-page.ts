import type { z } from 'zod';
import { isOAuthScope } from '../../../../domain/sso/oauth-scopes.js';
import { button, field, form, hidden, secondaryButton } from '../../../http/pages/controls.js';
import { html, type Html } from '../../../http/pages/html.js';
import { urlOf, type PageVisit, type View } from '../../../http/pages/page.js';
import {
  ownAddress,
  ownForm,
  signedInOnly,
  signInAddress,
  type Person,
} from '../../../identity/pages/signed-in-only.js';
import { stepUp } from '../../../identity/second-factors.js';
import { decideConsent, getConsentRequest } from '../consent.js';
import { aboutApp } from './app-description.js';

type Asked = z.output<NonNullable<typeof getConsentRequest.output>>;

const handleOf = (visit: PageVisit) => visit.query.get('request') ?? '';

function choice({ form: sent }: PageVisit, asked: Asked, scope: Asked['scopes'][number]): Html {
  const isOutOfReach = scope.demandsSecondFactor && asked.secondFactor === 'notSetUp';
  const isTicked = !sent.decision || sent[scope.name] !== undefined;
  return html`<label class="choice">
    <input type="checkbox" name="${scope.name}" ${isOutOfReach ? html`disabled` : isTicked && html`checked`} />
    <span
      >${scope.description}${scope.demandsSecondFactor && html`<span class="hint">Needs a second factor</span>`}</span
    >
  </label>`;
}

function secondFactorPart(visit: PageVisit, { scopes, secondFactor }: Asked) {
  if (secondFactor === 'proved' || !scopes.some((scope) => scope.demandsSecondFactor)) return undefined;
  if (secondFactor === 'unproved') {
    const hint = 'From your authenticator app, or a recovery code.';
    return field(visit, { name: 'code', label: 'Code', hint, autocomplete: 'one-time-code', canBeEmpty: true });
  }
  const setUp = urlOf({ ...visit, returnTo: ownAddress(visit) }, '/second-factor');
  return html`<p class="hint">To allow all of it, <a href="${setUp}">set up a second factor</a> first.</p>`;
}

function verificationPart(visit: PageVisit, email: string): Html {
  const resend = [hidden('email', email), secondaryButton('Send the link again')];
  return html`<p>
      First verify your address, with the link that we emailed you. Then <a href="${ownAddress(visit)}">go on here</a>.
    </p>
    ${form({ ...visit, returnTo: ownAddress(visit) }, '/verify-email/resend', resend)}`;
}

function destinationOf(redirectUri: string): string {
  const { protocol, host } = new URL(redirectUri);
  return protocol === 'https:' ? host : 'an app on this device';
}

function question(visit: PageVisit, asked: Asked, { email, isEmailVerified }: Person): View {
  const { client, scopes, redirectUri } = asked;
  const canAllowAny = asked.secondFactor !== 'notSetUp' || scopes.some((scope) => !scope.demandsSecondFactor);
  return {
    title: `Allow ${client.name} to act for you?`,
    content: html`${aboutApp(client)}
      <p>You are signed in as <strong>${email}</strong>.</p>
      ${!isEmailVerified && verificationPart(visit, email)}
      ${ownForm(visit, [
        html`<fieldset>
          <legend>It asks to</legend>
          ${scopes.map((scope) => choice(visit, asked, scope))}
        </fieldset>`,
        secondFactorPart(visit, asked),
        html`<p class="hint">
          It can do no more than you can, and you can take this back at any time. Your answer goes to
          <strong>${destinationOf(redirectUri)}</strong>.
        </p>`,
        isEmailVerified && canAllowAny && html`<button name="decision" value="allow">Allow</button>`,
        html`<button name="decision" value="deny" class="secondary">Deny</button>`,
      ])}
      <nav aria-label="Other options"><a href="${signInAddress(visit)}">Sign in as someone else</a></nav>`,
  };
}

/** It takes a form all the same, since a GET gives out no code. */
function passingThrough(visit: PageVisit, { client, scopes }: Asked): View {
  const controls = [hidden('decision', 'allow'), scopes.map(({ name }) => hidden(name, 'on')), button('Continue')];
  return { title: `Back to ${client.name}`, submitsItself: true, content: ownForm(visit, controls) };
}

export const consentPage = signedInOnly({
  path: '/consent',
  async show(visit, person) {
    const asked = await visit.run(getConsentRequest, { request: handleOf(visit) });
    return asked.remembered && !visit.problem ? passingThrough(visit, asked) : question(visit, asked, person);
  },
  async submit(visit) {
    const { decision, code } = visit.form;
    const scopes = decision === 'allow' ? Object.keys(visit.form).filter(isOAuthScope) : [];
    if (code && scopes.length > 0) await visit.run(stepUp, { code });
    return visit.run(decideConsent, { request: handleOf(visit), scopes });
  },
});
