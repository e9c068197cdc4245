const LONGEST_CARRY = 2 ** 20;

/** Regroups bytes into blocks that end at a line end, so that no block ends inside a character. */
export async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const block = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    let end = Math.max(block.lastIndexOf('\n'), block.lastIndexOf('\r')) + 1;
    // An endless line is cut before a character, to keep memory bounded.
    if (end === 0 && block.length > LONGEST_CARRY) end = block.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
    if (end > 0) yield block.subarray(0, end);
    carried = block.subarray(Math.max(end, 0));
  }
  if (carried.length > 0) yield carried;
}
