import {
  DIRTY_STATUSES,
  DISTRIBUTION_STATUSES,
  SUN_STATUSES,
  type DistributionError,
} from '../../../domain/distribution/entry-distribution.js';
import { VALIDATION_ERROR_TYPES, type ValidationError } from '../../../domain/distribution/validation-error.js';
import type { getEntryDistribution } from '../../distribution/entry-distributions.js';
import { id as uuid } from '../../http/fields.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { ids } from '../media/ids.js';
import { refuse } from '../protocol/exception.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, endOfUnixTime, enumOf, integer, text, unixTime } from '../protocol/values.js';
import { actionType, dimensions, integers } from './shared-fields.js';

type Distribution = OutputOf<typeof getEntryDistribution>;

const numbered = <Word extends string>(words: readonly Word[], first: number) =>
  enumOf(Object.fromEntries(words.map((word, at) => [word, first + at])) as Record<Word, number>);

const status = numbered(DISTRIBUTION_STATUSES, 0);
const dirtyStatus = numbered(DIRTY_STATUSES, 0);
const sunStatus = numbered(SUN_STATUSES, 1);
const validationErrorType = numbered(VALIDATION_ERROR_TYPES, 1);

/** Kaltura's APP, RUNTIME and CURL. */
const errorType = enumOf<DistributionError['type']>({
  validation: 0,
  remote: 0,
  authorization: 0,
  local: 1,
  connection: 3,
});

const texts = commaList(text);

/** An id in Kaltura's form, as `1_abc123`, is that of an entry that is not here. */
const entryId = {
  ...text,
  read(given: unknown, name: string) {
    const id = text.read(given, name);
    return uuid.safeParse(id).success ? id : refuse('ENTRY_NOT_FOUND', name, 'No entry has this id.');
  },
};

/** Naming none leaves the choice to the profile. */
const assetIds = {
  ...texts,
  read: (given: unknown, name: string) => (texts.read(given, name).length > 0 ? texts.read(given, name) : null),
};

type Failure = ValidationError & { action: 'submit' | 'update' };
const failure = fieldsOf<Failure>().shown;

const validationError = objectOf<Failure>(
  ({ type }) => `KalturaDistributionValidationError${type.charAt(0).toUpperCase()}${type.slice(1)}`,
  {
    action: failure('action', actionType),
    errorType: failure('type', validationErrorType),
    description: failure('description', text),
    fieldName: failure('fieldName', text),
    flavorParamsId: failure('flavorParamsId', { write: String }),
    dimensions: failure('dimensions', dimensions),
  },
);

const { both, shown, derived } = fieldsOf<Distribution>();
const error = fieldsOf<Distribution, DistributionError>('error.').shown;

export const distributionTable = objectOf<Distribution>('KalturaEntryDistribution', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  submittedAt: shown('submittedAt', unixTime),
  entryId: both('entryId', entryId),
  distributionProfileId: both('distributionProfileId', integer),
  status: shown('status', status),
  sunStatus: shown('sunStatus', sunStatus),
  dirtyStatus: shown('dirtyStatus', dirtyStatus),
  thumbAssetIds: both('thumbAssetIds', assetIds),
  flavorAssetIds: both('flavorAssetIds', assetIds),
  sunrise: both('sunrise', unixTime),
  sunset: both('sunset', unixTime),
  remoteId: shown('remoteId', text),
  plays: shown('plays', integer),
  views: shown('views', integer),
  validationErrors: derived(({ validationErrors, remoteId }) =>
    validationErrors.map((it) => validationError.write({ ...it, action: remoteId === null ? 'submit' : 'update' })),
  ),
  errorType: error('type', errorType),
  errorNumber: error('number', integer),
  errorDescription: error('message', text),
});

export const distributionFilter = filterOf({
  idEqual: taken('id', integers),
  idIn: taken('id', integers),
  entryIdEqual: taken('entryId', ids),
  entryIdIn: taken('entryId', ids),
  distributionProfileIdEqual: taken('distributionProfileId', integers),
  distributionProfileIdIn: taken('distributionProfileId', integers),
  statusEqual: taken('status', status.anyOf),
  statusIn: taken('status', status.anyOf),
  dirtyStatusEqual: taken('dirtyStatus', dirtyStatus.anyOf),
  dirtyStatusIn: taken('dirtyStatus', dirtyStatus.anyOf),
  sunriseGreaterThanOrEqual: taken('sunriseFrom', unixTime),
  sunriseLessThanOrEqual: taken('sunriseTo', endOfUnixTime),
  sunsetGreaterThanOrEqual: taken('sunsetFrom', unixTime),
  sunsetLessThanOrEqual: taken('sunsetTo', endOfUnixTime),
  submittedAtGreaterThanOrEqual: taken('submittedFrom', unixTime),
  submittedAtLessThanOrEqual: taken('submittedTo', endOfUnixTime),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({
    createdAt: 'createdAt',
    updatedAt: 'updatedAt',
    submittedAt: 'submittedAt',
    sunrise: 'sunrise',
    sunset: 'sunset',
  }),
});
