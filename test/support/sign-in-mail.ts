import { secretsIn } from '../../cli/demo/sign-in-secrets.js';
import { eventually } from './eventually.js';

export { secretsIn };

/**
 * Waits for a mail to the address, and gives `{ token, code, url, mail }` of the newest. With `count`, waits until
 * there are so many. With `path`, such as `/token`, counts only those whose link lands there.
 */
export function signInMail(relay, address, { count = 1, path = '' } = {}) {
  return eventually(async () => {
    const mails = (await relay.mailsTo(address)).filter(({ text }) => text.includes(`${path}?i=`));
    expect(mails.length).toBeGreaterThanOrEqual(count);
    return { ...secretsIn(mails.at(-1).text), mail: mails.at(-1) };
  });
}
