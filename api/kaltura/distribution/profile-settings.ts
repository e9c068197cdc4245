// The fields that each of Kaltura's profile classes adds, as our connectors' settings.
import type { CrossAccountSettings } from '../../../adapters/connectors/cross-account/settings.js';
import type { FacebookSettings } from '../../../adapters/connectors/facebook/settings.js';
import type { FtpSettings } from '../../../adapters/connectors/ftp-settings.js';
import type { YoutubeSettings } from '../../../adapters/connectors/youtube/settings.js';
import type { getDistributionProfile } from '../../distribution/profiles.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { refuse } from '../protocol/exception.js';
import { checked, fieldsOf, taken, type Fields } from '../protocol/fields.js';
import { parameters } from '../protocol/parameters.js';
import { emptyList } from '../protocol/usual-fields.js';
import { clearable, flag, integer, listOf, only, text, type Codec, type Reader } from '../protocol/values.js';
import { protocol } from './shared-fields.js';

export type Profile = OutputOf<typeof getDistributionProfile>;

const settingOf = <Settings>() => fieldsOf<Profile, Settings>('settings.').both;
const secret = (name: string) => taken(`settings.${name}`, text);
const apiAuthorizeUrl = fieldsOf<Profile>().shown('apiAuthorizeUrl', text);

export const GENERIC: Fields<Profile> = {
  genericProviderId: settingOf<{ genericProviderId: number }>()('genericProviderId', integer),
};

export const PODCAST: Fields<Profile> = { feedId: settingOf<{ feedId: string }>()('feedId', text) };

/** `xsl` is the stylesheet of the profile's feed. */
export const SYNDICATION: Fields<Profile> = { ...PODCAST, xsl: taken('feedXslt', clearable) };

const ftp = settingOf<FtpSettings>();

export const FTP: Fields<Profile> = {
  protocol: ftp('protocol', protocol),
  host: ftp('host', text),
  port: ftp('port', integer),
  basePath: ftp('basePath', text),
  username: ftp('username', text),
  password: secret('password'),
  passphrase: secret('passphrase'),
  sftpPublicKey: ftp('sftpPublicKey', text),
  sftpPrivateKey: secret('sftpPrivateKey'),
  disableMetadata: ftp('disableMetadata', flag),
  sendMetadataAfterAssets: ftp('sendMetadataAfterAssets', flag),
  metadataXslt: ftp('metadataXslt', text),
  metadataFilenameXslt: ftp('metadataFilenameXslt', text),
  flavorAssetFilenameXslt: ftp('flavorAssetFilenameXslt', text),
  thumbnailAssetFilenameXslt: ftp('thumbnailAssetFilenameXslt', text),
  assetFilenameXslt: ftp('assetFilenameXslt', text),
};

const refreshTokenIn: Reader<string> = {
  read(given, name) {
    try {
      const { refresh_token: token } = JSON.parse(text.read(given, name)) as { refresh_token?: unknown };
      if (typeof token === 'string') return token;
    } catch {
      // Refused below, since the parser's message would quote the secret.
    }
    return refuse('INVALID_FIELD_VALUE', name, "Give Google's JSON, with its refresh_token.");
  },
};

const youtube = settingOf<YoutubeSettings>();

export const YOUTUBE: Fields<Profile> = {
  username: youtube('username', text),
  defaultCategory: youtube('defaultCategory', integer),
  allowComments: youtube('allowComments', text),
  allowEmbedding: youtube('allowEmbedding', text),
  allowRatings: youtube('allowRatings', text),
  privacyStatus: youtube('privacyStatus', text),
  googleClientId: youtube('googleClientId', text),
  googleClientSecret: secret('googleClientSecret'),
  googleTokenData: taken('settings.refreshToken', refreshTokenIn),
  assumeSuccess: checked(only(0, false)),
  apiAuthorizeUrl,
};

const facebook = settingOf<FacebookSettings>();

export const FACEBOOK: Fields<Profile> = {
  pageId: facebook('pageId', text),
  pageAccessToken: secret('pageAccessToken'),
  userAccessToken: secret('userAccessToken'),
  permissions: facebook('permissions', text),
  // Kaltura has an app of its own, and so no fields for these.
  appId: facebook('appId', text),
  appSecret: secret('appSecret'),
  apiAuthorizeUrl,
};

const pairs = listOf<{ key: number | string; value: number }>({
  ...parameters({ key: integer, value: integer }),
  write: ({ key, value }) => ({ key: String(key), value: String(value), objectType: 'KalturaKeyValue' }),
});

const idMap: Codec<Record<string, number>> = {
  read: (given, name) => Object.fromEntries(pairs.read(given, name).map(({ key, value }) => [key, value])),
  write: (map) => pairs.write(Object.entries(map).map(([key, value]) => ({ key, value }))),
};

const crossAccount = settingOf<CrossAccountSettings>();
const nothingToMap = emptyList('Callboard has no such profiles to map. Leave it out.');

export const CROSS_ACCOUNT: Fields<Profile> = {
  targetServiceUrl: crossAccount('targetServiceUrl', text),
  targetAccountId: crossAccount('targetAccountId', integer),
  targetLoginId: crossAccount('targetLoginId', text),
  targetLoginPassword: secret('targetLoginPassword'),
  metadataXslt: crossAccount('metadataXslt', text),
  distributeCaptions: crossAccount('distributeCaptions', flag),
  distributeCuePoints: crossAccount('distributeCuePoints', flag),
  distributeRemoteFlavorAssetContent: crossAccount('distributeRemoteFlavorAssetContent', flag),
  distributeRemoteThumbAssetContent: crossAccount('distributeRemoteThumbAssetContent', flag),
  mapFlavorParamsIds: crossAccount('mapFlavorParamsIds', idMap),
  mapAccessControlProfileIds: nothingToMap,
  mapConversionProfileIds: nothingToMap,
  mapMetadataProfileIds: nothingToMap,
};
