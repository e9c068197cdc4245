// Writes the declarations of what the package exports, after the build.
import { join } from 'node:path';
import ts from 'typescript';
import { z } from 'zod';
import { createAuxiliaryTypeStore, printNode, zodToTs } from 'zod-to-ts';

const root = join(import.meta.dirname, '..');
const built = (/** @type {string} */ path) => import(new URL(`../dist/${path}`, import.meta.url).href);

/** @type {typeof import('../api/registry.js')} */
const { registry } = await built('api/registry.js');
/** @type {typeof import('../api/http/fields.js')} */
const { rawBytes, uploadedFile } = await built('api/http/fields.js');
/** @type {typeof import('../api/http/problems.js')} */
const { problemBody } = await built('api/http/problems.js');

const auxiliaryTypeStore = createAuxiliaryTypeStore();
/** An object's index signature must fit its own fields: a strict one has none, and optional fields can be undefined. */
const print = (/** @type {ts.Node} */ node) =>
  printNode(node).replaceAll('[x: string]: never;', '').replaceAll('[x: string]:', '$& undefined |');

/**
 * @param {import('zod').ZodType} schema
 * @param {'input' | 'output'} io
 */
function typeOf(schema, io) {
  if (schema === uploadedFile || schema === rawBytes) return 'Blob';
  return print(nodeOf(schema, io));
}

/**
 * @param {import('zod').core.$ZodType} schema
 * @param {'input' | 'output'} io
 * @returns {ts.TypeNode}
 */
function nodeOf(schema, io) {
  const overrideFunction = (/** @type {import('zod').core.$ZodType} */ part) => {
    // The library would write an index signature, which cannot have an enum's keys.
    if (!(part instanceof z.ZodRecord && part.keyType instanceof z.ZodEnum)) return undefined;
    const record = ts.factory.createTypeReferenceNode('Record', [nodeOf(part.keyType, io), nodeOf(part.valueType, io)]);
    return part.safeParse({}).success ? ts.factory.createTypeReferenceNode('Partial', [record]) : record;
  };
  return zodToTs(schema, { auxiliaryTypeStore, io, overrideFunction }).node;
}

/** @param {Partial<Omit<import('../api/http/operation.js').Operation, 'permission' | 'handle'>>} operation */
function routeOf({ method, path, summary, params, query, body, output }) {
  const input = [
    params && `params: ${typeOf(params, 'input')}`,
    query && `query?: ${typeOf(query, 'input')}`,
    body && `body: ${typeOf(body, 'input')}`,
    'idempotencyKey?: string',
  ];
  return `/** ${summary} */
    '${method} ${path}': {
      input: { ${input.filter(Boolean).join('; ')} };
      output: ${output ? typeOf(output, 'output') : 'undefined'};
    };`;
}

/** @type {import('../api/http/operation.js').Registry} */
const groups = registry;
const routes = Object.values(groups)
  .flatMap((group) => Object.values(group))
  // The client reads JSON, and these answer with a file, a stream or a page.
  .filter(({ output }) => output?.def.type !== 'custom')
  .map(routeOf);
const writtenOut = `
  interface Routes { ${routes.join('\n')} }
  export type Route = keyof Routes;
  export type Input<R extends Route> = Routes[R]['input'];
  export type Output<R extends Route> = Routes[R]['output'];
  export type ProblemBody = ${typeOf(problemBody, 'output')};
  ${[...auxiliaryTypeStore.definitions.values()].map(({ node }) => print(node)).join('\n')}`;

/** @type {ts.CompilerOptions} */
const options = {
  rootDir: root,
  outDir: join(root, 'dist'),
  module: ts.ModuleKind.NodeNext,
  strict: true,
  declaration: true,
  emitDeclarationOnly: true,
  noCheck: true,
};
const host = ts.createCompilerHost(options);
host.readFile = (path) => (path === join(root, 'api/client-routes.ts') ? writtenOut : ts.sys.readFile(path));
const entries = ['sdk/client.ts', 'sdk/workflows.ts'].map((path) => join(root, path));
const { diagnostics } = ts.createProgram(entries, options, host).emit();
if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, host));
