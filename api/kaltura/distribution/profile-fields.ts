import type { FieldConfig } from '../../../domain/distribution/field-config.js';
import type { ActionMode, ProviderType, Trigger } from '../../../domain/distribution/profile.js';
import { refuse } from '../protocol/exception.js';
import { byObjectType, checked, fieldsOf, objectOf, type Fields } from '../protocol/fields.js';
import { parameters } from '../protocol/parameters.js';
import { emptyList, OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { enumOf, flag, integer, listOf, only, text, type Codec, type Given, type Reader } from '../protocol/values.js';
import * as settings from './profile-settings.js';
import { providerType } from './providers.js';
import { ASSET_NEEDS, innerObject, integers } from './shared-fields.js';

type Profile = settings.Profile;

export const profileStatus = enumOf<Profile['status']>({ disabled: 1, enabled: 2 });
const mode = enumOf<ActionMode>({ disabled: 1, automatic: 2, manual: 3 });

/** Kaltura's guide has a flag here, and its clients the ids of what is to be made. */
const flagOrIds: Codec<boolean> = {
  read: (given, name) =>
    /^(true|false|0)$/i.test(text.read(given, name)) ? flag.read(given, name) : integers.read(given, name).length > 0,
  write: (value) => value,
};

/** By the guide. To the clients, 0 is "not required". */
const requirement = enumOf({ required: 1, notRequired: 2, system: 3, unset: 0 });
const isRequired: Codec<boolean> = {
  read: (given, name) => ['required', 'system'].includes(requirement.read(given, name)),
  write: (value) => requirement.write(value ? 'required' : 'notRequired'),
};

const wrappedText: Codec<string> = {
  read: (given, name) => parameters({ value: text }).read(given, name).value,
  write: (value) => ({ value, objectType: 'KalturaString' }),
};

const config = fieldsOf<FieldConfig>().both;

const fieldConfig = innerObject<FieldConfig>('KalturaDistributionFieldConfig', {
  fieldName: config('fieldName', text),
  userFriendlyFieldName: config('userFriendlyFieldName', text),
  entryMrssXslt: config('entryMrssXslt', text),
  isRequired: config('isRequired', isRequired),
  updateOnChange: config('updateOnChange', flag),
  updateParams: config('updateParams', listOf(wrappedText)),
  isDefault: {},
  triggerDeleteOnError: checked(only(0, false)),
});

const { both, shown } = fieldsOf<Profile>();
const noAssetRules = emptyList('Callboard has no asset rules. Set requiredCaptionLanguages through its own API.');

const COMMON: Fields<Profile> = {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  name: both('name', text),
  providerType: both('providerType', providerType),
  status: both('status', profileStatus),
  submitEnabled: both('submitEnabled', mode),
  updateEnabled: both('updateEnabled', mode),
  deleteEnabled: both('deleteEnabled', mode),
  reportEnabled: both('reportEnabled', mode),
  distributeTrigger: both('distributeTrigger', enumOf<Trigger>({ entryReady: 1, moderationApproved: 2 })),
  ...ASSET_NEEDS,
  autoCreateFlavors: both('autoCreateFlavors', flagOrIds),
  autoCreateThumb: both('autoCreateThumb', flagOrIds),
  sunriseDefaultOffset: both('sunriseDefaultOffset', integer),
  sunsetDefaultOffset: both('sunsetDefaultOffset', integer),
  requiredAssetDistributionRules: noAssetRules,
  optionalAssetDistributionRules: noAssetRules,
};

const CONFIGURABLE: Fields<Profile> = {
  fieldConfigArray: both('fieldConfigArray', listOf(fieldConfig)),
  itemXpathsToExtend: emptyList("Callboard's MRSS is not extended with other entries."),
};

/** The first of `types` is that of a new profile that names none. */
function profileClass(name: string, types: [ProviderType, ...ProviderType[]], fields: Fields<Profile>) {
  const objectType = `Kaltura${name}DistributionProfile`;
  return { objectType, types, table: objectOf<Profile>(objectType, { ...COMMON, ...fields }) };
}

const FTP = profileClass('Ftp', ['ftp', 'ftpScheduled'], { ...CONFIGURABLE, ...settings.FTP });

export const PROFILE_CLASSES: Record<ProviderType, ReturnType<typeof profileClass>> = {
  generic: profileClass('Generic', ['generic'], settings.GENERIC),
  syndication: profileClass('Syndication', ['syndication'], settings.SYNDICATION),
  podcast: profileClass('Podcast', ['podcast'], settings.PODCAST),
  ftp: FTP,
  ftpScheduled: FTP,
  youtube: profileClass('YoutubeApi', ['youtube'], { ...CONFIGURABLE, ...settings.YOUTUBE }),
  facebook: profileClass('Facebook', ['facebook'], { ...CONFIGURABLE, ...settings.FACEBOOK }),
  crossAccount: profileClass('CrossKaltura', ['crossAccount'], { ...CONFIGURABLE, ...settings.CROSS_ACCOUNT }),
};

export interface SentProfile {
  /** Those that its class stands for. */
  types: [ProviderType, ...ProviderType[]];
  fields: Given & { providerType?: ProviderType; settings?: Given; feedXslt?: string | null };
}

function readerOf({ objectType, types, table }: ReturnType<typeof profileClass>): [string, Reader<SentProfile>] {
  function read(given: unknown, name: string): SentProfile {
    const fields: SentProfile['fields'] = table.read(given, name);
    if (fields.providerType && !types.includes(fields.providerType))
      refuse('INVALID_FIELD_VALUE', `${name}[providerType]`, `This is no type of a ${objectType}.`);
    return { types, fields };
  }
  return [objectType, { theirNames: table.theirNames, read }];
}

export const profileTable = {
  ...byObjectType(Object.fromEntries(Object.values(PROFILE_CLASSES).map(readerOf))),
  write: (profile: Profile) => PROFILE_CLASSES[profile.providerType].table.write(profile),
};
