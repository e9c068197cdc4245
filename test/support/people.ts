import { httpClient } from './http-client.js';

export const PASSWORD = 'correct horse battery';

/** A caller with no credentials, in the test's own account. */
export function visitorOf(api) {
  const anonymous = httpClient(api.url, undefined);
  return (path, body?, headers = {}) =>
    anonymous.request('POST', `/auth/${path}`, { body, headers: { 'x-account': String(api.accountId), ...headers } });
}

/** A client that acts with the tokens of a sign-in. */
export function sessionOf(api, { user, tokens }) {
  return { ...httpClient(api.url, tokens.accessToken), ...tokens, id: user?.id };
}

export async function logIn(api, email, password = PASSWORD) {
  return sessionOf(api, (await visitorOf(api)('login', { email, password })).body);
}

/** Registers someone. With roles, their address counts as verified and they hold those for the account. */
export async function signUp(platform, email, roles?, api = platform.api) {
  const { status, body } = await visitorOf(api)('register', { email, password: PASSWORD, firstName: 'Ana' });
  expect(status).toBe(201);
  if (roles)
    await platform.sql`update users set email_verified_at = now(), first_verified_at = now() where id = ${body.user.id}`;
  for (const role of roles ?? []) await api.post('/role-grants', { userId: email, role });
  return sessionOf(api, body);
}
