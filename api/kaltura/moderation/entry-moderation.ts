import type { OutputOf } from '../../http/operation-runner.js';
import { approveEntry, rejectEntry } from '../../moderation/decisions.js';
import { flagEntry, listFlags } from '../../moderation/flags.js';
import { action } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { fieldsOf, objectOf } from '../protocol/fields.js';
import { listResponse, pager } from '../protocol/lists.js';
import { parameters } from '../protocol/parameters.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { enumOf, integer, text } from '../protocol/values.js';

type Flag = OutputOf<typeof flagEntry>;

const ABOUT_AN_ENTRY = '2';

const flagType = enumOf<Flag['flagType']>({
  sexualContent: 1,
  violentRepulsive: 2,
  harmfulDangerous: 3,
  spamCommercials: 4,
  copyright: 5,
  termsOfUseViolation: 6,
});

const { both, shown, derived } = fieldsOf<Flag>();

const table = objectOf('KalturaModerationFlag', {
  id: shown('id', integer),
  ...OWNER_AND_TIMES,
  userId: shown('userId', text),
  moderationObjectType: derived(() => ABOUT_AN_ENTRY),
  flaggedEntryId: both('entryId', text),
  flagType: both('flagType', flagType),
  comments: both('comments', text),
  status: shown('status', enumOf<Flag['status']>({ pending: 1, moderated: 2 })),
});

function decideAction(operation: typeof approveEntry | typeof rejectEntry) {
  return action({
    takes: parameters({ entryId: text }),
    async run({ entryId: id }, { call }) {
      await call(operation, { params: { id }, body: {} });
    },
  });
}

/** Of both `media` and `baseEntry`. */
export const moderationActions = {
  flag: action({
    takes: parameters({ moderationFlag: table }),
    async run({ moderationFlag: { entryId: id, ...body } }, { call }) {
      if (typeof id !== 'string')
        refuse('PROPERTY_VALIDATION_CANNOT_BE_NULL', 'moderationFlag[flaggedEntryId]', 'This field is required.');
      return table.write(await call(flagEntry, { params: { id }, body }));
    },
  }),
  listFlags: action({
    takes: parameters({ entryId: text, pager }),
    async run(given, { list }) {
      const found = await list(listFlags, { params: { id: given.entryId } }, given.pager);
      return listResponse('KalturaModerationFlagListResponse', found, table);
    },
  }),
  approve: decideAction(approveEntry),
  reject: decideAction(rejectEntry),
};
