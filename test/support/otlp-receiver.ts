import protobuf from 'protobufjs';
import { startLoopbackHttp } from './loopback-http.js';

/** The fields of OTLP's trace request that tests read, by their numbers in the protocol. */
const Request = protobuf
  .parse(
    `syntax = "proto3";
    message Request { repeated OfResource resources = 1; }
    message OfResource { Resource resource = 1; repeated OfScope scopes = 2; }
    message Resource { repeated Pair attributes = 1; }
    message OfScope { repeated Span spans = 2; }
    message Span { bytes trace = 1; bytes id = 2; bytes parent = 4; string name = 5; repeated Pair attributes = 9; Status status = 15; }
    message Status { int32 code = 3; }
    message Pair { string key = 1; Value value = 2; }
    message Value { oneof value { string text = 1; int32 number = 3; } }`,
  )
  .root.lookupType('Request');

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const recordOf = (pairs) => Object.fromEntries(pairs.map(({ key, value }) => [key, value[value.value]]));

export async function startOtlpReceiver() {
  const server = await startLoopbackHttp(({ path }) => ({ status: path === '/v1/traces' ? 200 : 404 }));
  const spans = () =>
    server.requests
      .flatMap(({ bytes }) => (Request.decode(bytes) as any).resources)
      .flatMap(({ resource, scopes }) =>
        scopes
          .flatMap((scope) => scope.spans)
          .map(({ trace, id, parent, name, attributes, status }) => ({
            trace: hex(trace),
            id: hex(id),
            parent: hex(parent),
            name,
            service: recordOf(resource.attributes)['service.name'],
            attributes: recordOf(attributes),
            failed: status?.code === 2,
          })),
      );
  return Object.assign(server, { spans });
}
