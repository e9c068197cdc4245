import { crc32 } from 'node:zlib';

const numbers = (...fields: [bytes: number, value: number][]) =>
  Buffer.concat(
    fields.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );

/** An archive of these texts by name, uncompressed. */
export function zipOf(files: Record<string, string>) {
  let [entries, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, text] of Object.entries(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(text)];
    const about = numbers(
      [2, 10],
      [4, 0],
      [4, 0],
      [4, crc32(data)],
      [4, data.length],
      [4, data.length],
      [2, name.length],
      [2, 0],
    );
    directory = Buffer.concat([
      directory,
      numbers([4, 0x02014b50], [2, 10]),
      about,
      Buffer.alloc(10),
      numbers([4, entries.length]),
      name,
    ]);
    entries = Buffer.concat([entries, numbers([4, 0x04034b50]), about, name, data]);
  }
  const count = Object.keys(files).length;
  const end = numbers(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    [4, directory.length],
    [4, entries.length],
    [2, 0],
  );
  return Buffer.concat([entries, directory, end]);
}
