import { commaList, text, type Reader } from '../protocol/values.js';

/** For a filter. Passes over those of Kaltura's values that nothing has here, so that alone they find nothing. */
export const without = <Ours>(unused: string[], reader: Reader<Ours[]>): Reader<Ours[]> => ({
  read: (given, name) =>
    reader.read(
      commaList(text)
        .read(given, name)
        .filter((it) => !unused.includes(it)),
      name,
    ),
});
