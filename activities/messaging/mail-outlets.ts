import type { MailCarrier } from '../../adapters/mail-carrier.js';
import type { OutboundGuard } from '../../adapters/outbound/outbound-guard.js';
import type { SecretBox } from '../../adapters/secret-box.js';
import { sendGridAccess, type SendGridUrls } from '../../adapters/sendgrid/api.js';
import { SendGridCarrier } from '../../adapters/sendgrid/mail-send.js';
import { dkimSigner, type SignMail } from '../../adapters/smtp/dkim.js';
import { accountRelay, serverRelay } from '../../adapters/smtp/relay-address.js';
import { SmtpPool } from '../../adapters/smtp/smtp-pool.js';
import type { Queryable } from '../../db/database.js';
import type { ProviderRow, ProviderStop } from '../../db/messaging/provider-routes.js';
import type { SealedDkimKey } from '../../db/messaging/sender-domains.js';
import { messageOf } from '../../domain/engine/problem.js';
import { DEFAULT_PROVIDER } from '../../domain/messaging/email-provider.js';
import { holdFor, type Hold } from '../../domain/messaging/relay-replies.js';
import { MailOutlet, type OutletSettings } from './mail-outlet.js';

export interface MailSettings extends Pick<OutletSettings, 'onAnswer'> {
  serverRelay: { url: string; connections: number; ratePerSecond: number | null };
  sendGridUrls: SendGridUrls;
  timeoutMs: number;
}

/** A worker's outlets: the server's own, and one for each provider that it has sent through. */
export class MailOutlets {
  readonly #server: MailOutlet;
  readonly #byProvider = new Map<string, { version: number; outlet: MailOutlet }>();

  constructor(
    private readonly services: { db: Queryable; secrets: SecretBox; outbound: OutboundGuard },
    private readonly settings: MailSettings,
  ) {
    const { url, ...limits } = settings.serverRelay;
    const openCarrier = () => new SmtpPool(serverRelay(url), settings.timeoutMs);
    this.#server = new MailOutlet(
      services.db,
      { providerId: DEFAULT_PROVIDER, ...limits, onAnswer: settings.onAnswer },
      openCarrier,
    );
  }

  /** What it takes to send through a provider. Secrets that can no longer be opened hold the mail, like a bad login. */
  open(stop: ProviderStop, key: SealedDkimKey | undefined): { outlet: MailOutlet; sign?: SignMail } | Hold {
    try {
      const signs = key && (stop === DEFAULT_PROVIDER || stop.type === 'smtp');
      return {
        outlet: stop === DEFAULT_PROVIDER ? this.#server : this.#outletOf(stop),
        sign: signs ? dkimSigner(key.domain, key.selector, this.services.secrets.open(key.sealedKey)) : undefined,
      };
    } catch (error) {
      return holdFor('relayLoginFailed', `Its secret or the DKIM key cannot be read. ${messageOf(error)}`);
    }
  }

  close(): void {
    this.#server.close();
    for (const { outlet } of this.#byProvider.values()) outlet.close();
  }

  #outletOf(provider: ProviderRow): MailOutlet {
    const { id: providerId, version, connections, ratePerSecond } = provider;
    const known = this.#byProvider.get(providerId);
    if (known && known.version >= version) return known.outlet;
    known?.outlet.close();
    const limits = { providerId, connections, ratePerSecond, onAnswer: this.settings.onAnswer };
    const outlet = new MailOutlet(this.services.db, limits, () => this.#carrierFor(provider));
    this.#byProvider.set(providerId, { version, outlet });
    return outlet;
  }

  #carrierFor(provider: ProviderRow): MailCarrier {
    const { secrets, outbound } = this.services;
    const { sendGridUrls, timeoutMs } = this.settings;
    if (!provider.smtp) return new SendGridCarrier(sendGridAccess(provider, sendGridUrls, secrets), timeoutMs);
    const password = provider.sealedSecret === null ? '' : secrets.open(provider.sealedSecret);
    return new SmtpPool(accountRelay(provider.smtp, password, outbound), timeoutMs);
  }
}
