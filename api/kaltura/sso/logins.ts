import { createLoginToken, discoverLoginByPost, startLoginByPost } from '../../sso/broker/login-start.js';
import { action, Served, type Service } from '../protocol/action.js';
import { optional, parameters } from '../protocol/parameters.js';
import { text } from '../protocol/values.js';

const generateAuthBrokerToken = action({
  takes: parameters({ appGuid: text, authProfileId: text, origURL: optional(text) }),
  run: async (body, { call }) => (await call(createLoginToken, { body })).token,
});

const login = action({
  takes: parameters({ token: text }),
  run: async (body, { call }) => new Served(await call(startLoginByPost, { body })),
});

const loginByDiscovery = action({
  takes: parameters({
    appType: text,
    email: text,
    organizationId: optional(text),
    authProfileId: optional(text),
    origURL: optional(text),
  }),
  run: async (body, { call }) => new Served(await call(discoverLoginByPost, { body })),
});

export const authManager: Service = { actions: { generateAuthBrokerToken, login } };
export const spaProxy: Service = { actions: { login: loginByDiscovery } };
