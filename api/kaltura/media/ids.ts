import { id } from '../../http/fields.js';
import { commaList, text, type Reader } from '../protocol/values.js';

/** For a filter. An id of another shape than ours, such as `0_abc123`, is no mistake: it finds nothing. */
export const ids: Reader<string[]> = {
  read: (given, name) =>
    commaList(text)
      .read(given, name)
      .filter((it) => id.safeParse(it).success),
};
