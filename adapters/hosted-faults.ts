/** A hosted service is busy or away. Try again, and not before `retryAfterSeconds`. */
export class PassingFault extends Error {
  override readonly name = 'PassingFault';

  constructor(
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

export type FinalFaultCode = 'refused' | 'garbled' | 'quotaExceeded' | 'badCredentials' | 'badRequest';

/** Asking again would get the same answer. The message holds neither the key nor what was sent. */
export class FinalFault extends Error {
  override readonly name = 'FinalFault';

  constructor(
    readonly code: FinalFaultCode,
    message: string,
  ) {
    super(message);
  }
}

/** What an HTTP status means where the service's own error codes say no more. No status means no answer. */
export function faultOfStatus(service: string, status?: number, retryAfter?: string | null): PassingFault | FinalFault {
  if (status === undefined) return new PassingFault(`${service} could not be reached, or did not answer in time.`);
  if (status >= 500 || [408, 409, 429].includes(status))
    return new PassingFault(`${service} is busy or failing (HTTP ${status}).`, secondsOf(retryAfter));
  if (status === 401 || status === 403)
    return new FinalFault('badCredentials', `${service} refused the credentials (HTTP ${status}). Check them.`);
  if (status === 402) return quotaExceeded(service);
  return new FinalFault('badRequest', `${service} refused the request (HTTP ${status}). Check its settings.`);
}

export const quotaExceeded = (service: string) =>
  new FinalFault('quotaExceeded', `The credit or spending limit at ${service} is used up.`);

/** `Retry-After` holds seconds or a date. */
export function secondsOf(header: string | null | undefined): number | undefined {
  if (!header) return undefined;
  const seconds = /^[\d.]+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return seconds > 0 ? Math.ceil(seconds) : undefined;
}
