import { escapeHtml } from '../../domain/messaging/mail-plan.js';

const TALKS = [
  { id: 1, title: 'Café timers & what they cost', start: '10:00', persons: ['Zoë Ångström', 'Ben'] },
  { id: 2, title: 'Replaying a history', start: '23:30', duration: '01:00', persons: ['Ben'] },
];

function eventOf({
  id,
  title,
  start,
  duration = '00:30',
  persons = [],
  date = `2100-03-13T${start}:00+01:00`,
  track = 'Systems',
}: any) {
  return `<event id="${id}"><date>${date}</date><start>${start}</start><duration>${duration}</duration>
    <title>${escapeHtml(title)}</title><track>${track}</track>
    <abstract>What a durable timer is, how it is stored, and when it should not be used.</abstract>
    <persons>${persons.map((name) => `<person id="${name}">${name}</person>`).join('')}</persons></event>`;
}

/** A small schedule in frab's XML. */
export function sampleSchedule(talks: any[] = TALKS, zone = '<time_zone_name>Europe/Berlin</time_zone_name>') {
  const rooms = [...new Set(talks.map(({ room = 'Saal 1' }) => room))].map(
    (name) =>
      `<room name="${name}">${talks
        .filter(({ room = 'Saal 1' }) => room === name)
        .map(eventOf)
        .join('\n')}</room>`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<schedule><conference><title>Sample Days</title><acronym>sample</acronym><start>2100-03-13</start><end>2100-03-13</end>${zone}</conference>
<day index="1" date="2100-03-13">${rooms.join('\n')}</day></schedule>`;
}
