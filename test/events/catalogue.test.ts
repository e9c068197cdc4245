import { z } from 'zod';
import { CATALOGUE, ENTITY_EVENT_TYPES } from '../../domain/events/event-types.js';
import { eventsUnlikeTheCatalogue } from '../support/event-catalogue.js';
import { expectGeneratedPage } from '../support/generated-page.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });

function tableOf(kinds) {
  const rows = Object.entries<any>(kinds).map(([type, { description, data, permission }]) => {
    const fields = Object.entries(data.shape).map(
      ([name, it]) => `\`${name}${it instanceof z.ZodOptional ? '?' : ''}\``,
    );
    return `| \`${type}\` | ${description} | ${fields.join(', ')} | \`${permission}\` |`;
  });
  return ['| Type | Meaning | `data` | Read with |', '|-|-|-|-|', ...rows].join('\n');
}

test('the manual lists the catalogue as it is (UPDATE_DOCS=1 rewrites the page)', async () => {
  const sections = Object.entries(CATALOGUE).map(([heading, kinds]) => `## ${heading}\n\n${tableOf(kinds)}`);
  await expectGeneratedPage('docs/event-catalogue.md', sections);
});

test('the API lists each type once, with the schema of its data', async () => {
  const { items } = await platform.api.get('/event-types?pageSize=1000');
  expect(items.map(({ type }) => type)).toEqual([...new Set(ENTITY_EVENT_TYPES)].toSorted());
  expect((await platform.api.get('/event-types?type=talk.stateChanged')).items).toMatchObject([
    {
      entityType: 'talk',
      permission: 'conferences:write',
      dataSchema: {
        required: ['conferenceId', 'from', 'to'],
        properties: { to: { enum: expect.arrayContaining(['accepted']) } },
      },
    },
  ]);
});

test('the check that ends every test file notices data that the catalogue does not describe', async () => {
  const { sql, api } = platform;
  await sql`
    insert into events (account_id, type, entity_type, data, actor_type) values
      (${api.accountId}, 'group.created', 'group', '{"name":"Staff"}', 'system'),
      (${api.accountId}, 'group.painted', 'group', '{}', 'system')`;
  const misfits = await eventsUnlikeTheCatalogue(sql);
  await sql`delete from events where entity_type = 'group'`;
  expect(misfits.map(({ type }) => type).toSorted()).toEqual(['group.created', 'group.painted']);
});
