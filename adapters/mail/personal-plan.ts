import type { MailPlan, Segment } from '../../domain/messaging/mail-plan.js';
import type { PersonalTokens } from '../../domain/messaging/personal-tokens.js';
import { plainTextOf } from '../smtp/plain-text.js';
import { MarkedHtml } from './marked-html.js';

/** A value that is made for each mail. These follow the recipient's own values, in the order of their list. */
export type MadeValue =
  { kind: 'token'; name: string } | { kind: 'click'; target: Segment[] } | { kind: 'open' } | { kind: 'oneClick' };

export interface Tracking {
  opens: boolean;
  clicks: boolean;
  unsubscribeClicks: boolean;
}

export const qrCodeId = (token: string) => `${token}.qr@callboard`;

const ONE_CLICK = /^list-unsubscribe(-post)?$/i;

/** Gives a plan the places for what is made per mail: tokens' links, tracked links, the pixel and one-click headers. */
export function personalPlan(plan: MailPlan, tokens: PersonalTokens, tracking: Tracking, canBeLeft = true) {
  const made: MadeValue[] = [];
  const indexes = new Map<string, number>();
  function slotOf(value: MadeValue): Segment {
    const key = JSON.stringify(value);
    const index = indexes.get(key) ?? made.push(value) - 1;
    indexes.set(key, index);
    return { slot: plan.slots.length + index, fallback: '' };
  }

  const typeOf = (segment: Segment) =>
    'value' in segment && segment.token && Object.hasOwn(tokens, segment.token)
      ? tokens[segment.token]?.type
      : undefined;
  const nameOf = (segment: Segment) => ('value' in segment && segment.token) || '';
  const withLinks = (segments: Segment[]) =>
    segments.map((segment) => (typeOf(segment) ? slotOf({ kind: 'token', name: nameOf(segment) }) : segment));

  const { places } = new MarkedHtml(plan.html);
  const html = plan.html.map((segment, index): Segment => {
    if (typeOf(segment) !== 'JwtQrCode') return segment;
    const source = `cid:${qrCodeId(nameOf(segment))}`;
    return { text: places.get(index) === 'attribute' ? source : `<img src="${source}" alt="QR code">` };
  });

  const marked = new MarkedHtml(html);
  const isTracked = (segment: Segment) =>
    typeOf(segment) === undefined || (typeOf(segment) === 'UnsubscribeUri' && tracking.unsubscribeClicks);
  const changes = marked.links
    .filter(
      ({ target, mayBeTracked }) => tracking.clicks && mayBeTracked && mayLeadToWeb(target) && target.every(isTracked),
    )
    .map((link) => ({
      ...link,
      by: [{ text: 'href="' }, slotOf({ kind: 'click', target: withLinks(link.target) }), { text: '"' }],
    }));
  const pixel = () => [
    { text: '<img src="' },
    slotOf({ kind: 'open' }),
    { text: '" alt="" width="1" height="1" style="border:0">' },
  ];

  const headers = plan.headers.map(([name, value]): MailPlan['headers'][number] => [name, withLinks(value)]);
  if (canBeLeft && !headers.some(([name]) => ONE_CLICK.test(name))) {
    headers.push(
      ['List-Unsubscribe', [{ text: '<' }, slotOf({ kind: 'oneClick' }), { text: '>' }]],
      ['List-Unsubscribe-Post', [{ text: 'List-Unsubscribe=One-Click' }]],
    );
  }
  const personal: MailPlan = {
    ...plan,
    subject: withLinks(plan.subject),
    fromName: withLinks(plan.fromName),
    html: withLinks(marked.replacing([...changes, ...(tracking.opens ? [{ ...marked.bodyEnd, by: pixel() }] : [])])),
    // People read the addresses in the text part, so they stay as they are.
    text: withLinks(setApart(plan.text ?? plainTextOf(html), (segment) => typeOf(segment) === 'MagicLink')),
    headers,
  };
  return { plan: personal, made };
}

/**
 * Where only tags parted a link from its neighbours, the text part runs them together. The link would then break, or
 * become the end of another site's address, and reach that site on a click.
 */
function setApart(text: Segment[], isLink: (segment: Segment) => boolean): Segment[] {
  const segments = text.filter((segment) => !('text' in segment) || segment.text !== '');
  const gap = (neighbour: Segment | undefined, keepsApart: RegExp) =>
    !neighbour || ('text' in neighbour && keepsApart.test(neighbour.text)) ? [] : [{ text: ' ' }];
  return segments.flatMap((segment, index) =>
    isLink(segment)
      ? [...gap(segments[index - 1], /\s[([]?$/), segment, ...gap(segments[index + 1], /^[^\p{L}\p{N}_-]/u)]
      : segment,
  );
}

/** Where a value begins the target, only the filled link can tell. */
function mayLeadToWeb([first, ...rest]: Segment[]): boolean {
  if (first && 'text' in first && first.text.trim() === '') return mayLeadToWeb(rest);
  return first !== undefined && (!('text' in first) || /^\s*https?:/i.test(first.text));
}
