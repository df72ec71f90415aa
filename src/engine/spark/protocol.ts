import protobuf from 'protobufjs';

/** The few fields of Spark Connect's messages that we send or read, by their numbers on the wire. */
const SCHEMA = `
  syntax = "proto3";
  message User { string userId = 1; }
  message Sql { string query = 1; }
  message Relation { Sql sql = 10; }
  message Write { Relation input = 1; string source = 2; string path = 3; int32 mode = 5; map<string, string> options = 9; }
  message Command { Write write = 2; }
  message Plan { Relation root = 1; Command command = 2; }
  message Chunk { bytes data = 1; int64 crc = 2; }
  message FirstChunk { string name = 1; int64 totalBytes = 2; int64 chunks = 3; Chunk chunk = 4; }
  message ExecutePlan { string sessionId = 1; User user = 2; Plan plan = 3; }
  message AddArtifacts { string sessionId = 1; User user = 2; FirstChunk first = 4; Chunk chunk = 5; }
  message Interrupt { string sessionId = 1; User user = 2; int32 type = 4; }
  message ReleaseSession { string sessionId = 1; User user = 2; }
  message ArrowBatch { bytes data = 2; }
  message Result { ArrowBatch batch = 2; }
`;

export const INTERRUPT_ALL = 1;
export const WRITE_ONLY_IF_ABSENT = 3;

export type Method = 'ExecutePlan' | 'AddArtifacts' | 'Interrupt' | 'ReleaseSession';

const { root } = protobuf.parse(SCHEMA);

export function route(method: Method): string {
  return `/spark.connect.SparkConnectService/${method}`;
}

export function encoderOf(method: Method): (request: object) => Buffer {
  return (request) => Buffer.from(root.lookupType(method).encode(request).finish());
}

/** The Arrow stream in one message of a result, if it has one. */
export function arrowIn(message: Buffer): Uint8Array | undefined {
  return (root.lookupType('Result').decode(message) as { batch?: { data: Uint8Array } }).batch
    ?.data;
}
