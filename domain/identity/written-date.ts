export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export type ReadDate = { date: string } | { fault: 'ambiguous' | 'unreadable' };

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const TIME_OF_DAY = /[T ]\d{1,2}:\d\d.*$/;

/** Reads a calendar date as spreadsheets write it. `01/02/1990` is not guessed: it needs an order. */
export function readDate(text: string, order?: DateOrder): ReadDate {
  // A date cell that lost its format is a count of days.
  if (/^\d{5}$/.test(text)) return { date: new Date(Date.UTC(1899, 11, 30 + Number(text))).toISOString().slice(0, 10) };
  const day = text.replace(TIME_OF_DAY, '').replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3');
  const [first = '', second = '', third = '', ...rest] = day.match(/\d+|\p{L}{3,}/gu) ?? [];
  if (rest.length > 0) return { fault: 'unreadable' };
  if (/^\d{4}$/.test(first)) return dateOf(first, second, third);
  if (Number.isNaN(Number(first))) return dateOf(third, first, second);

  const dayFirst = dateOf(third, second, first);
  const monthFirst = dateOf(third, first, second);
  if (Number.isNaN(Number(second))) return dayFirst;
  if (order) return order === 'dmy' ? dayFirst : monthFirst;
  if ('fault' in dayFirst) return monthFirst;
  // Nobody writes the month first with dots.
  if ('fault' in monthFirst || day.includes('.') || dayFirst.date === monthFirst.date) return dayFirst;
  return { fault: 'ambiguous' };
}

function dateOf(year: string, month: string, day: string): ReadDate {
  const monthNumber = /^\d+$/.test(month) ? month : String(MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1);
  const date = `${year}-${monthNumber.padStart(2, '0')}-${day.padStart(2, '0')}`;
  const exists = /^[12]\d{3}-\d\d-\d\d$/.test(date) && new Date(date).toJSON()?.startsWith(date);
  return exists ? { date } : { fault: 'unreadable' };
}
