// KalturaMediaEntry.
import { isWidgetSession } from '../../../domain/identity/kaltura-session.js';
import { SOURCE_FLAVOR } from '../../../domain/media/flavor-params.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { getEntry } from '../../media/entries.js';
import { getPlayback } from '../../media/playback.js';
import type { Context } from '../protocol/action.js';
import { checked, fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { clearedTo, OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, enumOf, integer, only, text, unixTime, type Codec } from '../protocol/values.js';

type Whole = OutputOf<typeof getEntry>;
/** A widget session is shown only what a player needs. */
export type Entry = Partial<Whole> & Pick<Whole, 'id' | 'flavors' | 'thumbnails' | 'captions'>;

export async function readEntry({ call, session }: Context, id: string): Promise<Entry> {
  if (!session || !isWidgetSession(session)) return call(getEntry, { params: { id } });
  const { accountId } = session;
  return { ...(await call(getPlayback, { params: { accountId, id } })), accountId, status: 'ready' };
}

export const MEDIA_CLIP = 1;
const AUTOMATIC = -1;

export const entryType = only(MEDIA_CLIP, AUTOMATIC);
export const mediaType = enumOf<NonNullable<Whole['mediaType']>>({ video: 1, image: 2, audio: 5 });
export const entryStatus = enumOf<Whole['status']>({
  failed: -1,
  importing: 0,
  processing: 1,
  ready: 2,
  deleted: 3,
  noContent: 7,
});
export const moderationStatus = enumOf<Whole['moderationStatus']>({
  pendingModeration: 1,
  approved: 2,
  rejected: 3,
  deleted: 4,
  flaggedForReview: 5,
  autoApproved: 6,
});

const timeOrNone: Codec<string | null> = {
  read: (given, name) => (['', '-1'].includes(text.read(given, name)) ? null : unixTime.read(given, name)),
  write: (time) => time && unixTime.write(time),
};

const { both, shown, derived } = fieldsOf<Entry>();

const sourceOf = ({ flavors }: Entry) => flavors.find(({ flavorParamsId }) => flavorParamsId === SOURCE_FLAVOR);
const ready = <Asset extends { status: string }>(assets: Asset[]) => assets.filter(({ status }) => status === 'ready');

export const entry = objectOf<Entry>('KalturaMediaEntry', {
  id: shown('id', text),
  ...OWNER_AND_TIMES,
  name: both('name', text),
  description: clearedTo('', both('description', text)),
  tags: clearedTo('', both('tags', commaList(text, ', '))),
  userId: both('ownerName', text),
  referenceId: both('referenceId', text),
  categories: clearedTo('', {
    ...taken('categoryNames', commaList(text)),
    ...derived(({ categories }) => categories?.map(({ fullName }) => fullName).join(',')),
  }),
  categoriesIds: clearedTo('', {
    ...taken('categoryIds', commaList(integer)),
    ...derived(({ categories }) => categories?.map(({ id }) => id).join(',')),
  }),
  type: { ...checked(entryType), ...derived(() => MEDIA_CLIP) },
  mediaType: both('mediaType', mediaType),
  // Where a file comes from is told by its resource.
  sourceType: checked(text),
  status: shown('status', entryStatus),
  moderationStatus: shown('moderationStatus', moderationStatus),
  moderationCount: shown('moderationCount', integer),
  startDate: both('startsAt', timeOrNone),
  endDate: both('endsAt', timeOrNone),
  duration: derived(({ duration }) => Math.round(duration ?? 0)),
  msDuration: derived(({ duration }) => Math.round((duration ?? 0) * 1000)),
  width: derived((it) => sourceOf(it)?.width),
  height: derived((it) => sourceOf(it)?.height),
  flavorParamsIds: derived(({ flavors }) =>
    ready(flavors)
      .map((it) => it.flavorParamsId)
      .join(','),
  ),
  dataUrl: derived((it) => sourceOf(it)?.url),
  downloadUrl: derived((it) => sourceOf(it)?.url),
  thumbnailUrl: derived(({ thumbnails }) => ready(thumbnails)[0]?.url),
});
