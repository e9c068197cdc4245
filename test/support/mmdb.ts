import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './shared-services.js';

/** The few types of the MaxMind DB format that the tests need, each shorter than 29. */
function encode(value): number[] {
  if (typeof value === 'string') return [0x40 | value.length, ...Buffer.from(value)];
  if (typeof value === 'number') return [0xc2, value >> 8, value & 255];
  if (Array.isArray(value)) return [value.length, 4, ...value.flatMap(encode)];
  return [0xe0 | Object.keys(value).length, ...Object.entries(value).flat().flatMap(encode)];
}

/** Writes an IPv4 database of networks such as `192.0.2` (a /24) and their records, and gives its path. */
export function writeMmdb(networks: Record<string, object>) {
  const nodes: any[][] = [[undefined, undefined]];
  const data: number[] = [];
  for (const [network, record] of Object.entries(networks)) {
    const bits = network
      .split('.')
      .flatMap((byte) => Array.from({ length: 8 }, (_, index) => (Number(byte) >> (7 - index)) & 1));
    let node = nodes[0];
    for (const bit of bits.slice(0, -1)) node = nodes[(node[bit] ??= nodes.push([undefined, undefined]) - 1)];
    node[bits[23]] = { offset: data.length };
    data.push(...encode(record));
  }
  const tree = nodes
    .flat()
    .map((next) => (next?.offset === undefined ? (next ?? nodes.length) : nodes.length + 16 + next.offset))
    .flatMap((pointer) => [0, pointer >> 8, pointer & 255]);
  const metadata = encode({
    node_count: nodes.length,
    record_size: 24,
    ip_version: 4,
    database_type: 'Test',
    binary_format_major_version: 2,
    binary_format_minor_version: 0,
    build_epoch: 1,
  });
  const marker = [0xab, 0xcd, 0xef, ...Buffer.from('MaxMind.com')];
  const path = join(scratchFolder(), 'places.mmdb');
  writeFileSync(path, Buffer.from([...tree, ...Buffer.alloc(16), ...data, ...marker, ...metadata]));
  return path;
}
