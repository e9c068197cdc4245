import { counted } from '../../domain/engine/wording.js';
import { attendeeList } from './sample-people.js';
import { until, type Chapter, type Tour } from './tour.js';

const GROUP = 'Attendees';
const PEOPLE = 30;

export async function walkSend({ api }: Tour): Promise<Chapter> {
  const upload = await api('POST /imports', { query: { group: GROUP }, body: attendeeList(PEOPLE) });
  const imported = await until(
    'the import',
    () => api('GET /imports/{id}', { params: { id: upload.id } }),
    ({ status }) => status === 'completed',
  );

  const template = await api('POST /email-templates', {
    body: {
      name: 'Ticket (sample)',
      subject: 'Your {{ticket}} ticket, {{firstName}} {{lastName}}',
      body: '<p>Hello {{firstName}} {{lastName}},</p><p>This is a sample mail from the demo. Your ticket is {{ticket}}.</p>',
    },
  });
  const { id } = await api('POST /bulk-messages', { body: { templateId: template.id, groupIds: [GROUP] } });
  const { counts, workflow } = await until(
    'the send',
    () => api('GET /bulk-messages/{id}', { params: { id } }),
    ({ status }) => status === 'completed',
  );
  return {
    title: 'A bulk send',
    lines: [
      `Imported ${counted(imported.counts.created, 'person', 'people')} from a CSV file.`,
      `The inbox took ${counted(counts.processed, 'mail')}, each with its own name and ticket.`,
    ],
    runs: [workflow],
  };
}
