import type { Services } from '../protocol/action.js';
import { appSubscription } from './app-subscription.js';
import { authProfile } from './auth-profile.js';
import { authManager, spaProxy } from './logins.js';

export const SSO_SERVICES: Services = {
  'auth-profile': authProfile,
  'app-subscription': appSubscription,
  'auth-manager': authManager,
  'spa-proxy': spaProxy,
};
