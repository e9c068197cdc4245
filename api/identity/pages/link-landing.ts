import { peekLink } from '../../../db/identity/links.js';
import { otherWays } from './controls.js';
import { html } from './html.js';
import type { PageVisit, Path, View } from './page.js';

/**
 * Looks at the link that a page was opened with, and never spends it: mail scanners open links too.
 * From here on, the visit is in the link's account.
 */
export async function usableLinkOf(visit: PageVisit) {
  const token = visit.form.token ?? visit.query.get('i') ?? '';
  const link = await peekLink(visit.dependencies.db, token);
  if (link) visit.account = String(link.accountId);
  return link?.usable ? { ...link, token } : undefined;
}

export function deadLink(visit: PageVisit, whereToAskAgain: Path): View {
  const explanation = html`<p>It has been used, has expired, or was cut short when it was copied.</p>`;
  return {
    title: 'This link no longer works',
    status: 410,
    content: html`${!visit.problem && explanation}${otherWays(visit, { [whereToAskAgain]: 'Get a new link' })}`,
  };
}
