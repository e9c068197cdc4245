// Made up, at a domain that is reserved for examples.

export const ORGANISER = { email: 'organiser@example.com', firstName: 'Demo', lastName: 'Organiser' };
export const LATECOMER = 'latecomer@example.com';

const TICKETS = ['Standard', 'Student', 'Speaker'];

export function attendeeList(people: number): Blob {
  const rows = Array.from(
    { length: people },
    (_, index) => `attendee${index + 1}@example.com,Attendee,${index + 1},${TICKETS[index % TICKETS.length]}`,
  );
  return new Blob([['email,first name,last name,ticket', ...rows].join('\n')]);
}
