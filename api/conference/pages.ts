import { deadlineInWords } from '../../domain/conference/speaker-variables.js';
import type { TalkState } from '../../domain/conference/talk.js';
import { button, hidden, secondaryButton } from '../http/pages/controls.js';
import { html } from '../http/pages/html.js';
import type { Page, PageVisit, View } from '../http/pages/page.js';
import { ownAddress, ownForm, signedInOnly } from '../identity/pages/signed-in-only.js';
import { getOfferByLink, respondByLink } from './offers.js';
import { getTalkInvitation, joinTalk } from './speakers.js';

const tokenOf = (visit: PageVisit) => ({ token: visit.query.get('token') ?? '' });

const OUTCOMES: Partial<Record<TalkState, [title: string, words: string]>> = {
  accepted: ['Your talk is confirmed', 'is part of'],
  declined: ['You have declined', 'will not be given at'],
  lapsed: ['The offer has lapsed', 'had no answer in time for'],
};

async function showOffer(visit: PageVisit): Promise<View> {
  const { title, state, acceptanceDeadline, conference } = await visit.run(getOfferByLink, tokenOf(visit));
  if (state !== 'pending') {
    const [heading, words] = OUTCOMES[state] ?? ['There is no open offer', 'has no place on offer at'];
    return {
      title: heading,
      content: html`<p role="status"><strong>${title}</strong> ${words} ${conference.name}.</p>`,
    };
  }
  const until = acceptanceDeadline && deadlineInWords(new Date(acceptanceDeadline), conference.timeZone);
  return {
    title: 'Will you give your talk?',
    content: html`<p>${conference.name} has a place for <strong>${title}</strong>.</p>
      <p>${until && `Please answer by ${until}. `}Your answer counts for all of its speakers.</p>
      ${ownForm(visit, [hidden('accept', 'true'), button('Confirm')])}
      ${ownForm(visit, [hidden('accept', 'false'), secondaryButton('Decline')])}`,
  };
}

/** Opening it changes nothing, since mail scanners open links too. */
const responsePage: Page = {
  path: '/talks/respond',
  show: showOffer,
  async submit(visit) {
    const accept = { true: true, false: false }[visit.form.accept ?? ''];
    await visit.run(respondByLink, { ...tokenOf(visit), accept });
    return { redirectTo: ownAddress(visit) };
  },
};

const joinPage = signedInOnly({
  path: '/talks/join',
  async show(visit, { email }) {
    const { title, shortSummary } = await visit.run(getTalkInvitation, tokenOf(visit));
    return {
      title: 'Join this talk',
      content: html`<p>You are invited to speak in <strong>${title}</strong>, as ${email}.</p>
        <p class="hint">${shortSummary}</p>
        ${ownForm(visit, [button('Join as a speaker')])}`,
    };
  },
  async submit(visit) {
    const { title } = await visit.run(joinTalk, tokenOf(visit));
    return {
      title: 'You have joined',
      content: html`<p role="status">
        You are a speaker of <strong>${title}</strong>, and will get the mail about it.
      </p>`,
    };
  },
});

export const CONFERENCE_PAGES = [responsePage, joinPage];
