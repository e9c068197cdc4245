import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../moderation/catalog-items.js';
import type { Service } from '../protocol/action.js';
import { checked, fieldsOf, objectOf, spread, inputOf, taken } from '../protocol/fields.js';
import { alwaysIs, filterOf, orderBy } from '../protocol/lists.js';
import { addAction, byIdAction, listAction, updateAction } from '../protocol/usual-actions.js';
import { fixedAt, OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, decimal, integer, only, text, type Codec } from '../protocol/values.js';

export const MODERATION_FEATURE = 15;
export const MACHINE = 2;
const ACTIVE = 2;
const BEST_EFFORT = -1;
const PER_MINUTE = 'kReachUtils::calcPricePerMinute';

const { both, shown, derived } = fieldsOf<OutputOf<typeof ours.getModerationCatalogItem>>();

const turnAround: Codec<number | null> = {
  read(given, name) {
    const seconds = integer.read(given, name);
    return seconds > 0 ? Math.ceil(seconds / 60) : null;
  },
  write: (minutes) => (minutes === null ? BEST_EFFORT : minutes * 60),
};

const table = objectOf('KalturaVendorModerationCatalogItem', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  name: both('name', text),
  status: derived(() => ACTIVE),
  serviceType: fixedAt(MACHINE),
  serviceFeature: fixedAt(MODERATION_FEATURE),
  engineType: derived(() => 'Callboard'),
  turnAroundTime: {
    ...taken('turnAroundMinutes', turnAround),
    ...derived((it) => turnAround.write(it.turnAroundMinutes)),
  },
  pricing: {
    ...spread(inputOf({ pricePerUnit: taken('pricePerMinute', decimal), priceFunction: checked(only(PER_MINUTE)) })),
    ...derived(({ pricePerMinute }) => ({
      pricePerUnit: pricePerMinute ?? 0,
      priceFunction: PER_MINUTE,
      objectType: 'KalturaVendorCatalogItemPricing',
    })),
  },
  policyIds: both('policyIds', commaList(integer)),
  ruleIds: both('ruleIds', commaList(integer)),
});

const filter = filterOf({
  idEqual: taken('id', commaList(integer)),
  idIn: taken('id', commaList(integer)),
  statusEqual: alwaysIs(ACTIVE),
  statusIn: alwaysIs(ACTIVE),
  serviceTypeEqual: alwaysIs(MACHINE),
  serviceTypeIn: alwaysIs(MACHINE),
  serviceFeatureEqual: alwaysIs(MODERATION_FEATURE),
  serviceFeatureIn: alwaysIs(MODERATION_FEATURE),
  orderBy: orderBy({ id: 'id', createdAt: 'id' }),
});

export const vendorCatalogItem: Service = {
  errors: { notFound: 'CATALOG_ITEM_NOT_FOUND' },
  actions: {
    add: addAction(ours.createModerationCatalogItem, 'vendorCatalogItem', table),
    get: byIdAction(ours.getModerationCatalogItem, table),
    update: updateAction(ours.updateModerationCatalogItem, 'vendorCatalogItem', table),
    delete: byIdAction(ours.deleteModerationCatalogItem),
    list: listAction(ours.listModerationCatalogItems, 'KalturaVendorCatalogItemListResponse', table, filter),
  },
};
