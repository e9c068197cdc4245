import type { Services } from '../protocol/action.js';
import { appToken } from './app-token.js';
import { groupUser } from './group-user.js';
import { group } from './group.js';
import { session } from './session.js';
import { user } from './user.js';

export const IDENTITY_SERVICES: Services = { session, appToken, user, group_group: group, groupUser };
