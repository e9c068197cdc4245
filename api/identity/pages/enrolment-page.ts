import { button, field, hidden, wayOn } from '../../http/pages/controls.js';
import { html } from '../../http/pages/html.js';
import type { PageVisit, View } from '../../http/pages/page.js';
import {
  disableSecondFactor,
  enableSecondFactor,
  getSecondFactor,
  renewRecoveryCodes,
  setUpSecondFactor,
  stepUp,
} from '../second-factors.js';
import { ownAddress, ownForm, signedInOnly, type Person } from './signed-in-only.js';

const CODE = { name: 'code', label: 'Code', autocomplete: 'one-time-code' };

function invitation(visit: PageVisit, { isEmailVerified }: Person): View {
  const next = isEmailVerified
    ? ownForm(visit, [hidden('step', 'setUp'), button('Set it up')])
    : html`<p>Verify your address first, with the link that we emailed you.</p>`;
  return {
    title: 'Add a second factor',
    content: html`<p>
        Signing in will then also ask for a code from an authenticator app on your phone. Turning it on signs you out
        elsewhere, and the apps that you have authorised must ask you again.
      </p>
      ${next} ${wayOn(visit, 'Not now')}`,
  };
}

/** The form carries the secret, so that a mistyped code does not mean scanning another. */
function scanning(visit: PageVisit, { secret = '', qrCode }: { secret?: string; qrCode?: string }): View {
  return {
    title: 'Scan this with your app',
    content: html`<img class="qr-code" src="${qrCode}" alt="QR code of the key below" />
      <p>Or type in this key:<br /><code>${secret.replace(/.{4}(?!$)/g, '$& ')}</code></p>
      ${ownForm(visit, [
        hidden('step', 'enable'),
        hidden('secret', secret),
        hidden('qrCode', qrCode),
        field(visit, { ...CODE, hint: 'The six digits that the app now shows.', numeric: true }),
        button('Turn it on'),
      ])}
      ${wayOn(visit, 'Not now')}`,
  };
}

function keepingCodes(visit: PageVisit, { recoveryCodes }: { recoveryCodes: string[] }): View {
  return {
    title: 'Keep your recovery codes',
    content: html`<p role="status">Your second factor is on.</p>
      <p>If you lose your phone, each of these works once in place of a code. They are not shown again.</p>
      <ul>
        ${recoveryCodes.map((code) => html`<li><code>${code}</code></li>`)}
      </ul>
      ${wayOn(visit, 'Continue')}`,
  };
}

function managing(visit: PageVisit, recoveryCodesLeft: number): View {
  return {
    title: 'Your second factor is on',
    content: html`<p>Recovery codes left: ${recoveryCodesLeft}.</p>
      ${ownForm(visit, [
        field(visit, { ...CODE, hint: 'From your app, or a recovery code.' }),
        html`<button name="step" value="renewCodes">Get new recovery codes</button>`,
        html`<button name="step" value="disable" class="secondary">Turn it off</button>`,
      ])}
      ${wayOn(visit, 'Continue')}`,
  };
}

export const enrolmentPage = signedInOnly({
  path: '/second-factor',
  async show(visit, person) {
    const { enabled, recoveryCodesLeft } = await visit.run(getSecondFactor);
    if (enabled) return managing(visit, recoveryCodesLeft);
    return visit.form.secret ? scanning(visit, visit.form) : invitation(visit, person);
  },
  async submit(visit) {
    const { step, code } = visit.form;
    if (step === 'setUp') return scanning(visit, await visit.run(setUpSecondFactor));
    if (step === 'enable') return keepingCodes(visit, await visit.run(enableSecondFactor, { code }));
    await visit.run(stepUp, { code });
    if (step !== 'disable') return keepingCodes(visit, await visit.run(renewRecoveryCodes));
    await visit.run(disableSecondFactor);
    return { redirectTo: ownAddress(visit) };
  },
});
