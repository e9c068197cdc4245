import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../../../api/client.js';
import { sampleCaptions } from '../../../cli/demo/sample-video.js';
import { moderateEveryUpload } from '../../../cli/demo/videos.js';
import type { Chance } from '../chance.js';
import type { Video } from '../evidence.js';
import type { Partner } from '../receivers/partner.js';

const MOST_WAITING = 3;
const STORIES = ['published', 'forbidden', 'renamed', 'withdrawn'] as const;

/** Uploads that are analysed, and then go by themselves to every partner, or to none. */
export class Videos {
  readonly accepted: Video[] = [];
  readonly #stories;
  readonly #plainProfiles = new Map<number, Partner>();
  #begun = 0;
  /** How often the plain partner had to be looked at. */
  doubtsSettled = 0;

  constructor(
    private readonly api: ApiClient,
    private readonly chance: Chance,
    private readonly file: Blob,
  ) {
    this.#stories = chance.deal(STORIES, 'story');
  }

  async setUp(partners: Partner[]): Promise<void> {
    await moderateEveryUpload({ api: this.api });
    for (const partner of partners) await this.#addPartner(partner);
  }

  async isBehind(): Promise<boolean> {
    const analysed = await this.api('GET /moderation/tasks', { query: { status: ['ready'], pageSize: 1 } });
    return this.#begun - (analysed.total ?? 0) >= MOST_WAITING;
  }

  async upload(): Promise<void> {
    this.#begun++;
    const { api } = this;
    const [story, turn] = this.#stories.next().value;
    const isClean = story !== 'forbidden';
    const name = `Talk ${turn}`;
    const params = { id: (await api('POST /entries', { body: { name } })).id };
    await api('POST /entries/{id}/captions', { params, query: { language: 'en' }, body: sampleCaptions(isClean) });
    await api('POST /entries/{id}/content', { params, body: this.file });
    const video: Video = { entryId: params.id, isClean, title: isClean ? name : undefined };
    this.accepted.push(video);
    if (story === 'published' || story === 'forbidden') return;

    // The change meets the entry anywhere between its ingest and the partners.
    await sleep(this.chance.between(0, 20_000, `change ${turn}`));
    video.title = story === 'renamed' ? `${name}, revised` : undefined;
    if (video.title) await api('PATCH /entries/{id}', { params, body: { name: video.title } });
    else await api('POST /entries/{id}/reject', { params, body: { reason: 'The speaker has withdrawn it.' } });
  }

  /** What the manual asks of an operator when a partner cannot be asked: to look there, and say what they found. */
  async settleDoubts(): Promise<void> {
    const { items } = await this.api('GET /entry-distributions', {
      query: { status: ['errorSubmitting', 'errorDeleting'], pageSize: 1_000 },
    });
    for (const { id, entryId, distributionProfileId, error } of items) {
      const partner = this.#plainProfiles.get(distributionProfileId);
      if (!partner || error?.code !== 'outcomeUnknown') continue;
      const remoteId = partner.objects.findIndex((object) => object.entryId === entryId && !object.isRemoved);
      const body = remoteId < 0 ? { nothingArrived: true } : { remoteId: String(remoteId) };
      await this.api('POST /entry-distributions/{id}/retry', { params: { id }, body });
      this.doubtsSettled++;
    }
  }

  async #addPartner(partner: Partner): Promise<void> {
    const { api } = this;
    const { name, address } = partner.receiver;
    const { id: genericProviderId } = await api('POST /distribution/generic-providers', { body: { name } });
    const server = { genericProviderId, protocol: 'http', serverAddress: address } as const;
    await api('POST /distribution/generic-actions', {
      body: {
        ...server,
        action: 'submit',
        remotePath: '/videos',
        resultsParser: 'xpath',
        resultsTransformer: '/video/id',
        idempotent: partner.kind === 'idempotent',
        ...(partner.kind === 'lookup' && { lookupPath: '/keys/{IDEMPOTENCY_KEY}' }),
      },
    });
    const object = { ...server, remotePath: '/videos/{REMOTE_ID}' };
    await api('POST /distribution/generic-actions', { body: { ...object, action: 'update', httpMethod: 'PUT' } });
    await api('POST /distribution/generic-actions', { body: { ...object, action: 'delete', httpMethod: 'DELETE' } });
    const profile = await api('POST /distribution/profiles', {
      body: {
        name,
        providerType: 'generic',
        status: 'enabled',
        settings: { genericProviderId },
        submitEnabled: 'automatic',
        updateEnabled: 'automatic',
        deleteEnabled: 'automatic',
        distributeTrigger: 'moderationApproved',
        updateDelaySeconds: 1,
      },
    });
    if (partner.kind === 'plain') this.#plainProfiles.set(profile.id, partner);
  }
}
