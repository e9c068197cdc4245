import { field } from '../../http/pages/controls.js';
import { html } from '../../http/pages/html.js';
import type { PageVisit } from '../../http/pages/page.js';
import { ownAddress, ownForm, signedInOnly } from '../../identity/pages/signed-in-only.js';
import { answerApproval, getApproval } from './approvals.js';

const idOf = (visit: PageVisit) => ({ id: visit.query.get('id') ?? '' });

const ENDINGS = {
  approved: 'This was approved.',
  rejected: 'This was rejected.',
  timedOut: 'Nobody answered in time.',
  canceled: 'This needs no answer any more.',
};

/** Where the notification of an approval leads. */
export const approvalPage = signedInOnly({
  path: '/approval',
  async show(visit) {
    const { title, message, status } = await visit.run(getApproval, undefined, idOf(visit));
    const question = message.split(/\n+/).map((line) => html`<p>${line}</p>`);
    if (status !== 'pending')
      return {
        title,
        content: html`${question}
          <p role="status">${ENDINGS[status]}</p>`,
      };
    const form = ownForm(visit, [
      // Enter in a field presses a form's first button, and must not approve.
      html`<button hidden disabled></button>`,
      field(visit, { name: 'comment', label: 'Comment', autocomplete: 'off', optional: true }),
      html`<button name="approve" value="true">Approve</button>`,
      html`<button name="approve" value="false" class="secondary">Reject</button>`,
    ]);
    return { title, content: html`${question}${form}` };
  },
  async submit(visit) {
    const approve = { true: true, false: false }[visit.form.approve ?? ''];
    await visit.run(answerApproval, { approve, comment: visit.form.comment }, idOf(visit));
    return { redirectTo: ownAddress(visit) };
  },
});
