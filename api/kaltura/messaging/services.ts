import type { Services } from '../protocol/action.js';
import { appRegistry } from './app-registry.js';
import { domain } from './domain.js';
import { emailProvider } from './email-provider.js';
import { emailTemplate } from './email-template.js';
import { message } from './message.js';
import { report } from './report.js';
import { unsubscribeUri } from './unsubscribe-uri.js';
import { unsubscribeGroups, unsubscribeUsers } from './unsubscribes.js';

export const MESSAGING_SERVICES: Services = {
  'app-registry': appRegistry,
  'email-template': emailTemplate,
  message,
  report,
  'unsubscribe-groups': unsubscribeGroups,
  'unsubscribe-users': unsubscribeUsers,
  'unsubscribe-uri': unsubscribeUri,
  'email-provider': emailProvider,
  domain,
};
