import { useEnvironment } from './environment.js';

/** `4:05`, or `1:04:05`. */
export function clockOf(seconds: number): string {
  const whole = Math.floor(seconds);
  const rest = [Math.floor(whole / 60) % 60, whole % 60].map((part) => String(part).padStart(2, '0')).join(':');
  return whole < 3600 ? rest.replace(/^0/, '') : `${Math.floor(whole / 3600)}:${rest}`;
}

export function Time({ at }: { at: string }) {
  const { locale } = useEnvironment();
  return (
    <time class="number" dateTime={at}>
      {new Date(at).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' })}
    </time>
  );
}
