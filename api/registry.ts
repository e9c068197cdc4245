import * as analyticsCollection from './analytics/collection.js';
import * as dashboards from './analytics/dashboards.js';
import * as analyticsReports from './analytics/reports.js';
import * as conferences from './conference/conferences.js';
import * as talks from './conference/talks.js';
import * as speakers from './conference/speakers.js';
import * as slides from './conference/slides.js';
import * as talkDecisions from './conference/decisions.js';
import * as offers from './conference/offers.js';
import * as ratings from './conference/ratings.js';
import * as labels from './conference/labels.js';
import * as labelling from './conference/labelling.js';
import * as tracks from './conference/tracks.js';
import * as slots from './conference/slots.js';
import * as following from './conference/following.js';
import * as schedule from './conference/schedule.js';
import * as scheduleImport from './conference/schedule-import.js';
import * as bulkEmail from './conference/bulk-email.js';
import * as conferenceOverview from './conference/overview.js';
import * as talkExport from './conference/talk-export.js';
import * as entryDistributions from './distribution/entry-distributions.js';
import * as genericActions from './distribution/generic-actions.js';
import * as genericProviders from './distribution/generic-providers.js';
import * as inspection from './distribution/inspection.js';
import * as distributionProfiles from './distribution/profiles.js';
import * as feeds from './distribution/feeds.js';
import * as approvals from './events/automations/approvals.js';
import * as automations from './events/automations/automations.js';
import * as recipes from './events/automations/recipe-operations.js';
import * as automationRuns from './events/automations/runs.js';
import * as health from './engine/health.js';
import * as work from './engine/work.js';
import * as events from './events/events.js';
import * as eventStream from './events/stream.js';
import * as webhookDeliveries from './events/webhook-deliveries.js';
import * as webhooks from './events/webhooks.js';
import type { Registry } from './http/operation.js';
import * as accounts from './identity/accounts.js';
import * as apiKeys from './identity/api-keys.js';
import * as appTokens from './identity/app-tokens.js';
import * as kalturaSessions from './identity/kaltura-sessions.js';
import * as apps from './identity/apps.js';
import * as groups from './identity/groups.js';
import * as imports from './identity/imports.js';
import * as auth from './identity/auth.js';
import * as links from './identity/links.js';
import * as me from './identity/me.js';
import * as roles from './identity/roles.js';
import * as secondFactors from './identity/second-factors.js';
import * as signInTemplates from './identity/sign-in-templates.js';
import * as signingKeys from './identity/signing-keys.js';
import * as users from './identity/users.js';
import * as identities from './sso/social/identities.js';
import * as socialLogins from './sso/social/logins.js';
import * as assetUploads from './media/asset-uploads.js';
import * as assets from './media/assets.js';
import * as categories from './media/categories.js';
import * as categoryEntries from './media/category-entries.js';
import * as entries from './media/entries.js';
import * as captionSearch from './media/caption-search.js';
import * as liveReactions from './media/live-reactions.js';
import * as playback from './media/playback.js';
import * as uploads from './media/uploads.js';
import * as bulkMessages from './messaging/bulk-messages.js';
import * as emailTemplates from './messaging/email-templates.js';
import * as emailProviders from './messaging/email-providers.js';
import * as senderDomains from './messaging/sender-domains.js';
import * as deliveries from './messaging/deliveries.js';
import * as providerReports from './messaging/provider-reports.js';
import * as suppressions from './messaging/suppressions.js';
import * as statistics from './messaging/statistics.js';
import * as deliveryReports from './messaging/delivery-reports.js';
import * as inboxMessages from './inbox/messages.js';
import * as announcements from './inbox/announcements.js';
import * as notifications from './inbox/notifications.js';
import * as notificationChannels from './inbox/channels.js';
import * as live from './inbox/live.js';
import * as subscriptions from './messaging/subscriptions.js';
import * as templateTrials from './messaging/template-trials.js';
import * as unsubscribeUris from './messaging/unsubscribe-uris.js';
import * as appSubscriptions from './sso/broker/app-subscriptions.js';
import * as authProfiles from './sso/broker/auth-profiles.js';
import * as ssoCallbacks from './sso/broker/callbacks.js';
import * as ssoLoginStart from './sso/broker/login-start.js';
import * as ssoLoginTraces from './sso/broker/login-traces.js';
import * as ssoLogoutCallbacks from './sso/broker/logout-callbacks.js';
import * as ssoLogout from './sso/broker/logout.js';
import * as authProfileLinks from './sso/broker/profile-links.js';
import * as ssoSecondFactor from './sso/broker/second-factor.js';
import * as decisions from './moderation/decisions.js';
import * as flags from './moderation/flags.js';
import * as catalogItems from './moderation/catalog-items.js';
import * as moderationPolicies from './moderation/policies.js';
import * as moderationProfiles from './moderation/profiles.js';
import * as moderationRules from './moderation/rules.js';
import * as moderationTasks from './moderation/tasks.js';
import * as authorization from './sso/oauth/authorization.js';
import * as authorizedApps from './sso/oauth/authorized-apps.js';
import * as oauthClients from './sso/oauth/clients.js';
import * as consent from './sso/oauth/consent.js';
import * as oauthMetadata from './sso/oauth/metadata.js';
import * as oauthTokens from './sso/oauth/tokens.js';
import * as textCheck from './moderation/text-check.js';

/** Each of these modules exports operations and nothing else. An export's name is its OpenAPI id. */
export const registry = {
  'Bulk messages': bulkMessages,
  'Email templates': { ...emailTemplates, ...templateTrials },
  Unsubscribing: { ...subscriptions, ...unsubscribeUris },
  'Email providers': emailProviders,
  'Sender domains': senderDomains,
  Deliveries: deliveries,
  'Provider reports': providerReports,
  Suppressions: suppressions,
  'Message statistics': statistics,
  'Delivery reports': deliveryReports,
  Inbox: inboxMessages,
  Announcements: announcements,
  Notifications: notifications,
  'Notification channels': notificationChannels,
  'Live updates': live,
  'Distribution profiles': distributionProfiles,
  'Generic providers': genericProviders,
  'Generic actions': genericActions,
  'Entry distributions': entryDistributions,
  'What is sent': inspection,
  Feeds: feeds,
  Imports: imports,
  Entries: entries,
  Uploads: uploads,
  Assets: { ...assetUploads, ...assets },
  Playback: { ...playback, ...liveReactions },
  'Caption search': captionSearch,
  Categories: categories,
  'Category entries': categoryEntries,
  Flags: flags,
  'Moderation decisions': decisions,
  'Moderation tasks': moderationTasks,
  'Moderation profiles': moderationProfiles,
  'Moderation catalog': catalogItems,
  'Moderation policies': { ...moderationPolicies, ...textCheck },
  'Moderation rules': moderationRules,
  Conferences: { ...conferences, ...conferenceOverview, ...bulkEmail },
  Talks: { ...talks, ...slides, ...speakers, ...talkExport },
  'Talk decisions': { ...talkDecisions, ...offers },
  Ratings: ratings,
  Labels: { ...labels, ...labelling },
  Schedule: { ...schedule, ...scheduleImport, ...tracks, ...slots, ...following },
  Analytics: { ...analyticsCollection, ...analyticsReports, ...dashboards },
  'Signing in': auth,
  'One-time links': links,
  'Second factors': secondFactors,
  'Auth profiles': { ...authProfiles, ...authProfileLinks },
  'App subscriptions': appSubscriptions,
  'Social login': socialLogins,
  'Linked identities': identities,
  'Single sign-on': { ...ssoLoginStart, ...ssoCallbacks, ...ssoSecondFactor, ...ssoLoginTraces },
  'Single logout': { ...ssoLogout, ...ssoLogoutCallbacks },
  'Your own data': me,
  'Sign-in templates': signInTemplates,
  'Signing keys': signingKeys,
  Roles: roles,
  Users: users,
  Groups: groups,
  Apps: apps,
  'API keys': apiKeys,
  'Kaltura credentials': { ...kalturaSessions, ...appTokens },
  'OAuth clients': oauthClients,
  OAuth: { ...oauthMetadata, ...authorization, ...consent, ...oauthTokens, ...authorizedApps },
  Automations: { ...automations, ...recipes },
  'Automation runs': automationRuns,
  Approvals: approvals,
  Accounts: accounts,
  Events: { ...events, ...eventStream },
  Webhooks: { ...webhooks, ...webhookDeliveries },
  Work: work,
  Health: health,
} satisfies Registry;
