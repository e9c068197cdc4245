import { useEnvironment } from '../ui/environment.js';
import { useAnalytics } from './context.js';
import { KEYS, METRICS, type Dimension, type Metric } from './names.js';
import type { Report, Row } from './reports.js';

const BYTE_UNITS = ['kilobyte', 'megabyte', 'gigabyte', 'terabyte', 'petabyte'];

export const useTimeZone = () => useAnalytics().config.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;

const isRate = (metric: Metric) => metric.endsWith('Rate') || metric === 'completion';

export function useFormats() {
  const [{ locale, t }, { config }, timeZone] = [useEnvironment(), useAnalytics(), useTimeZone()];
  const percent = (share: number, options?: Intl.NumberFormatOptions) =>
    share.toLocaleString(locale, { style: 'percent', maximumFractionDigits: 1, ...options });

  function value(metric: Metric, amount = 0): string {
    if (isRate(metric)) return percent(amount);
    if (!metric.endsWith('Bytes'))
      return amount.toLocaleString(locale, { maximumFractionDigits: amount < 100 ? 1 : 0 });
    const power = Math.min(Math.max(Math.floor(Math.log10(amount) / 3), 1), BYTE_UNITS.length);
    const unit = BYTE_UNITS[power - 1];
    return (amount / 1000 ** power).toLocaleString(locale, { style: 'unit', unit, maximumSignificantDigits: 3 });
  }

  /** With no `dateFormat`, the order is the language's own, which for English has the month first. */
  function day(date: string, withYear = true): string {
    const [year, month, dayOfMonth] = date.split('-');
    const order = config.dateFormat === 'day-month-year' ? [dayOfMonth, month] : [month, dayOfMonth];
    if (config.dateFormat) return [...order, ...(withYear ? [year] : [])].join('/');
    const options = {
      timeZone: 'UTC',
      day: 'numeric',
      month: 'short',
      year: withYear ? 'numeric' : undefined,
    } as const;
    return new Date(date).toLocaleDateString(locale, options);
  }

  function bucket(key: string | null, interval: Report['interval']): string {
    const date = new Date(key ?? 0);
    if (interval === 'month')
      return date.toLocaleDateString(locale, { timeZone: 'UTC', month: 'short', year: 'numeric' });
    if (interval === 'minute') return date.toLocaleTimeString(locale, { timeZone, timeStyle: 'short' });
    if (interval === 'hour') return date.toLocaleString(locale, { timeZone, weekday: 'short', hour: 'numeric' });
    return day(key ?? '', false);
  }

  function group(dimension: Dimension, { key, label }: Pick<Row, 'key' | 'label'>): string {
    if (key === null) return dimension === 'user' ? t('Anonymous') : t('Unknown');
    if (dimension === 'speed') return `${Number(key).toLocaleString(locale)}×`;
    if (dimension === 'country' || dimension === 'region') {
      const country = new Intl.DisplayNames(locale, { type: 'region' }).of(key.slice(0, 2)) ?? key;
      return dimension === 'country' ? country : `${country} · ${key.slice(3)}`;
    }
    const word = KEYS[dimension]?.[key];
    return word ? t(word) : (label ?? key);
  }

  return {
    value,
    percent,
    day,
    bucket,
    group,
    period: ({ from, to }: Report['period']) => (from === to ? day(from) : `${day(from)} – ${day(to)}`),
    metric: (metric: Metric) => t(METRICS[metric], { share: percent(Number(metric.replace('reached', '')) / 100) }),
  };
}
