import type { ASTNode } from '@marcbachmann/cel-js';

const listed = (nodes: ASTNode[]) => nodes.map(meteredSource).join(', ');

/**
 * Writes an expression anew, with `metered()` round each part that can build a value: CEL always ends, but a short
 * expression can double a list forty times. The library's own `serialize` drops the brackets of `a - (b - c)`.
 */
export function meteredSource(node: ASTNode): string {
  if (node.op === 'value' || node.op === 'id') return node.input.slice(node.range.start, node.range.end);
  if (node.op === '.' || node.op === '.?') return `${meteredSource(node.args[0])}${node.op}${node.args[1]}`;
  if (node.op === '!_' || node.op === '-_') return `(${node.op.charAt(0)}${meteredSource(node.args)})`;
  if (node.op === 'list') return `metered([${listed(node.args)}])`;
  if (node.op === 'map') return `metered({${node.args.map((pair) => pair.map(meteredSource).join(': ')).join(', ')}})`;
  if (node.op === 'call') return `metered(${node.args[0]}(${listed(node.args[1])}))`;
  if (node.op === 'rcall') return `metered(${meteredSource(node.args[1])}.${node.args[0]}(${listed(node.args[2])}))`;

  const [left, right, otherwise] = node.args.map(meteredSource);
  if (node.op === '?:') return `(${left} ? ${right} : ${otherwise})`;
  if (node.op === '[]' || node.op === '[?]') return `${left}${node.op.slice(0, -1)}${right}]`;
  return `${node.op === '+' ? 'metered' : ''}(${left} ${node.op} ${right})`;
}
