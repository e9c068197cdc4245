import type { Action } from '../../../domain/distribution/entry-distribution.js';
import type { Protocol } from '../../../domain/distribution/generic-action.js';
import type { AssetNeeds } from '../../../domain/distribution/profile.js';
import type { Dimensions } from '../../../domain/media/asset.js';
import { refuse } from '../protocol/exception.js';
import { fieldsOf, objectOf, type Fields } from '../protocol/fields.js';
import { commaList, enumOf, integer, listOf, type Codec, type Given } from '../protocol/values.js';

/** The status of whatever is gone once it is deleted. */
export const ACTIVE = 1;

export const actionType = enumOf<Action>({ submit: 1, update: 2, delete: 3, fetchReport: 4 });

/** Kaltura has no number for FTPS. As FTP, an object that is read and sent back would lose its TLS. */
export const protocol = enumOf<Protocol | 'aspera'>({
  ftp: 1,
  scp: 2,
  sftp: 3,
  http: 4,
  https: 5,
  aspera: 10,
  ftps: 100,
});

export const integers = commaList(integer);

/** An object that is a value of another. The operation checks that it is whole. */
export const innerObject = <Ours>(objectType: string, fields: Fields<Ours>) =>
  objectOf(objectType, fields) as unknown as Codec<Ours>;

export const dimensions = innerObject<Dimensions>('KalturaDistributionThumbDimensions', {
  width: fieldsOf<Dimensions>().both('width', integer),
  height: fieldsOf<Dimensions>().both('height', integer),
});

const { both } = fieldsOf<AssetNeeds>();

export const ASSET_NEEDS = {
  requiredFlavorParamsIds: both('requiredFlavorParamsIds', integers),
  optionalFlavorParamsIds: both('optionalFlavorParamsIds', integers),
  requiredThumbDimensions: both('requiredThumbDimensions', listOf(dimensions)),
  optionalThumbDimensions: both('optionalThumbDimensions', listOf(dimensions)),
};

/** Clients send back the whole object that they read, and our updates do not take what cannot change. */
export function withoutFixed(changes: Given, current: Given, fixed: Record<string, string>): Given {
  for (const [ours, theirs] of Object.entries(fixed))
    if (ours in changes && changes[ours] !== current[ours])
      refuse('PROPERTY_VALIDATION_NOT_UPDATABLE', theirs, 'This cannot be changed.');
  return Object.fromEntries(Object.entries(changes).filter(([name]) => !Object.hasOwn(fixed, name)));
}
