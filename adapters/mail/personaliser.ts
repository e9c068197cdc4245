import { messageOf } from '../../domain/engine/problem.js';
import { linkUrl } from '../../domain/identity/one-time-link.js';
import type { DeliveryError } from '../../domain/messaging/delivery.js';
import { fill, type MailPlan, type SlotValues } from '../../domain/messaging/mail-plan.js';
import { MissingField, personalJson, personalText } from '../../domain/messaging/personal-text.js';
import {
  MAIL_LINK_PREFIX,
  MAIL_PATHS,
  withParameter,
  type PersonalTokens,
  type QrCodeToken,
} from '../../domain/messaging/personal-tokens.js';
import type { SecretBox } from '../secret-box.js';
import type { Attachment } from '../smtp/outgoing-mail.js';
import { personalPlan, qrCodeId, type MadeValue, type Tracking } from './personal-plan.js';
import { jwtQrCode } from './qr-code.js';
import { ticketWriter } from './tickets.js';

export interface PersonalSetting {
  secrets: SecretBox;
  publicUrl: string;
  message: { id: string; accountId: number; personalTokens: PersonalTokens };
  tracking: Tracking;
  /** The app's own page for unsubscribing. */
  unsubscribeUri: string | undefined;
  /** False for a mail that is no mailing, and so has no one-click headers. */
  canBeLeft?: boolean;
}

export interface Person {
  position: number;
  /** Null in a test, whose links sign nobody in. */
  userId: string | null;
  values: SlotValues;
}

/** A longer target would make a request that servers refuse. */
const LONGEST_TRACKED = 4000;

/** Makes what each mail has of its own beyond the recipient's fields: signed links and QR codes. */
export class Personaliser {
  readonly plan: MailPlan;
  readonly signsIn: boolean;
  readonly #made: MadeValue[];
  readonly #ticket: ReturnType<typeof ticketWriter>;
  readonly #links = new Map<string, (person: Person) => string>();
  readonly #qrCodes: ((person: Person) => Promise<Attachment>)[] = [];

  constructor(
    plan: MailPlan,
    private readonly setting: PersonalSetting,
  ) {
    const { secrets, message, tracking } = setting;
    this.#ticket = ticketWriter(secrets, message.accountId, message.id);
    for (const [name, token] of Object.entries(message.personalTokens)) {
      if (token.type === 'MagicLink') this.#links.set(name, this.#magicLink(name, token.baseURL));
      else if (token.type === 'UnsubscribeUri') this.#links.set(name, this.#unsubscribeLink(token.uri, plan));
      else this.#qrCodes.push(this.#qrCode(name, token, plan));
    }
    this.signsIn = Object.values(message.personalTokens).some(({ type }) => type === 'MagicLink');
    // Last, since the tokens may have added slots.
    ({ plan: this.plan, made: this.#made } = personalPlan(plan, message.personalTokens, tracking, setting.canBeLeft));
  }

  async make(person: Person): Promise<{ values: SlotValues; images: Attachment[] } | { error: DeliveryError }> {
    const values = [...person.values];
    try {
      for (const made of this.#made) values.push(this.#valueOf(made, person, values));
    } catch (error) {
      if (!(error instanceof MissingField)) throw error;
      return { error: { code: 'createUnsubscribeUriLinkFailed', message: error.message } };
    }
    try {
      return { values, images: await Promise.all(this.#qrCodes.map((draw) => draw(person))) };
    } catch (error) {
      return { error: { code: 'createJwtQrCodeFailed', message: messageOf(error) } };
    }
  }

  #valueOf(made: MadeValue, person: Person, values: SlotValues): string {
    if (made.kind === 'token') return this.#links.get(made.name)?.(person) ?? '';
    if (made.kind === 'oneClick') return this.#ownLink('unsubscribe', person);
    if (made.kind === 'open') return this.#ownLink('open', person);
    // As a browser does before it follows a link.
    const target = fill(made.target, values)
      .trim()
      .replace(/[\t\r\n]/g, '');
    const isTrackable = /^https?:\/\//i.test(target) && Buffer.byteLength(target) <= LONGEST_TRACKED;
    return isTrackable ? this.#ownLink('click', person, target) : target;
  }

  #ownLink(purpose: 'click' | 'open' | 'unsubscribe', { position }: Person, note?: string): string {
    return `${this.setting.publicUrl}${MAIL_PATHS[purpose]}?t=${this.#ticket(purpose, position, note)}`;
  }

  #magicLink(name: string, baseURL: string | null) {
    return ({ position, userId }: Person) => {
      const token = MAIL_LINK_PREFIX + (userId ? this.#ticket('signIn', position, `${Date.now()} ${name}`) : 'test');
      return baseURL ? withParameter(baseURL, 'i', token) : linkUrl(this.setting.publicUrl, 'signIn', token);
    };
  }

  #unsubscribeLink(given: string | null, { slots }: MailPlan) {
    const uri = given ?? this.setting.unsubscribeUri;
    if (!uri) return (person: Person) => this.#ownLink('unsubscribe', person);
    const uriFor = personalText(uri, slots, encodeURIComponent);
    return ({ position, values }: Person) => withParameter(uriFor(values), 't', this.#ticket('unsubscribe', position));
  }

  #qrCode(name: string, { payload, sealedSecret, options }: QrCodeToken, { slots }: MailPlan) {
    const payloadFor = personalJson(payload, slots);
    const secret = this.setting.secrets.open(sealedSecret);
    return async ({ position, userId, values }: Person): Promise<Attachment> => {
      // The same id in a repeat, so that a door can let each code in once.
      const own = {
        ...(userId && { sub: userId }),
        jti: `${this.setting.message.id}.${position}`,
        iat: Math.floor(Date.now() / 1000),
      };
      const image = await jwtQrCode({ ...own, ...(payloadFor(values) as object) }, secret, options);
      return {
        fileName: `${name}.png`,
        mimeType: 'image/png',
        disposition: 'inline',
        contentId: qrCodeId(name),
        content: image.toString('base64'),
      };
    };
  }
}
