import { z } from 'zod';
import { setting, webUrl } from './values.js';

export const socialLogin = {
  heading: 'Social login',
  introduction: 'Read by the API. [Social login](social-login.md#setting-up) says where each comes from.',
  settings: {
    GOOGLE_CLIENT_ID: setting(z.string().optional(), 'Turns Google on.'),
    GOOGLE_CLIENT_SECRET: setting(z.string().optional(), 'Needed with it.'),
    GOOGLE_HOSTED_DOMAIN: setting(
      z.hostname('must be a domain, like example.com').toLowerCase().optional(),
      'Lets in only the accounts of this Workspace domain.',
    ),
    GITHUB_CLIENT_ID: setting(z.string().optional(), 'Turns GitHub on.'),
    GITHUB_CLIENT_SECRET: setting(z.string().optional(), 'Needed with it.'),
    APPLE_CLIENT_ID: setting(
      z.string().optional(),
      'The Services ID. Turns Apple on, and the next three are then needed.',
    ),
    APPLE_TEAM_ID: setting(z.string().optional(), "The developer team's id."),
    APPLE_KEY_ID: setting(z.string().optional(), 'The id of the key.'),
    APPLE_PRIVATE_KEY: setting(z.string().optional(), 'The content of its `.p8` file, with or without line breaks.'),
    FACEBOOK_CLIENT_ID: setting(z.string().optional(), 'The app id. Turns Facebook on.'),
    FACEBOOK_CLIENT_SECRET: setting(z.string().optional(), 'The app secret.'),
    LINKEDIN_CLIENT_ID: setting(z.string().optional(), 'Turns LinkedIn on.'),
    LINKEDIN_CLIENT_SECRET: setting(z.string().optional(), 'Needed with it.'),
  },
};

export const socialEndpoints = {
  heading: 'Endpoints of social login',
  introduction:
    "These need changing only for a stand-in, GitHub Enterprise Server or another version of Facebook's API. One at a private address must be in `ALLOW_PRIVATE_TARGETS`.",
  settings: {
    GOOGLE_AUTHORIZATION_URL: webUrl.default('https://accounts.google.com/o/oauth2/v2/auth'),
    GOOGLE_TOKEN_URL: webUrl.default('https://oauth2.googleapis.com/token'),
    GOOGLE_JWKS_URL: webUrl.default('https://www.googleapis.com/oauth2/v3/certs'),
    GOOGLE_ISSUER: webUrl.default('https://accounts.google.com'),
    GITHUB_AUTHORIZATION_URL: webUrl.default('https://github.com/login/oauth/authorize'),
    GITHUB_TOKEN_URL: webUrl.default('https://github.com/login/oauth/access_token'),
    GITHUB_USERINFO_URL: webUrl.default('https://api.github.com/user'),
    GITHUB_ISSUER: webUrl.default('https://github.com/login/oauth'),
    APPLE_AUTHORIZATION_URL: webUrl.default('https://appleid.apple.com/auth/authorize'),
    APPLE_TOKEN_URL: webUrl.default('https://appleid.apple.com/auth/token'),
    APPLE_JWKS_URL: webUrl.default('https://appleid.apple.com/auth/keys'),
    APPLE_ISSUER: webUrl.default('https://appleid.apple.com'),
    FACEBOOK_AUTHORIZATION_URL: webUrl.default('https://www.facebook.com/v24.0/dialog/oauth'),
    FACEBOOK_TOKEN_URL: webUrl.default('https://graph.facebook.com/v24.0/oauth/access_token'),
    FACEBOOK_USERINFO_URL: webUrl.default('https://graph.facebook.com/v24.0/me'),
    LINKEDIN_AUTHORIZATION_URL: webUrl.default('https://www.linkedin.com/oauth/v2/authorization'),
    LINKEDIN_TOKEN_URL: webUrl.default('https://www.linkedin.com/oauth/v2/accessToken'),
    LINKEDIN_USERINFO_URL: webUrl.default('https://api.linkedin.com/v2/userinfo'),
    LINKEDIN_JWKS_URL: webUrl.default('https://www.linkedin.com/oauth/openid/jwks'),
    LINKEDIN_ISSUER: webUrl.default('https://www.linkedin.com/oauth'),
  },
};
