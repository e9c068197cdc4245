import { connectApp, samlLogin, samlProfileOf, usualSamlProvider } from './broker.js';

const KIM = 'kim@example.test';

/** Kim, who is in the group Old, and a profile with these rules. A login gives the run of the sync that it asks for. */
export async function syncingProfile(platform, rules, subscription?) {
  const { api } = platform;
  const idp = await usualSamlProvider();
  const connected = await connectApp(api, samlProfileOf(idp, rules), subscription);
  const user = await api.post('/users', { email: KIM });
  const old = await api.post('/groups', { name: 'Old' });
  await api.post(`/groups/${old.id}/members`, { userIds: [user.id] });
  return {
    ...connected,
    user,
    logIn: async (groups?) => {
      await samlLogin(connected, idp, { attributes: groups && { groups } });
      const [trace] = (await api.get('/sso/logins')).items;
      return trace.workflow && { workflow: trace.workflow };
    },
    memberships: async () => {
      const { items } = await api.get('/groups?sort=name');
      return items.filter((group) => group.memberCount > 0).map((group) => group.name);
    },
  };
}
