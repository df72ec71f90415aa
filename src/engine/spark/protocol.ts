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
  message Empty {}
  message Reattach { bool reattachable = 1; }
  message RequestOption { Reattach reattach = 1; }
  message Until { string responseId = 1; }
  message ExecutePlan { string sessionId = 1; User user = 2; Plan plan = 3; repeated RequestOption options = 5; string operationId = 6; string serverSessionId = 8; }
  message ReattachExecute { string sessionId = 1; User user = 2; string operationId = 3; string lastResponseId = 5; string serverSessionId = 6; }
  message ReleaseExecute { string sessionId = 1; User user = 2; string operationId = 3; Empty all = 5; Until until = 6; }
  message AddArtifacts { string sessionId = 1; User user = 2; FirstChunk first = 4; Chunk chunk = 5; }
  message Interrupt { string sessionId = 1; User user = 2; int32 type = 4; }
  message ReleaseSession { string sessionId = 1; User user = 2; }
  message ArrowBatch { bytes data = 2; }
  message Result { ArrowBatch batch = 2; string responseId = 13; Empty complete = 14; string serverSessionId = 15; }
`;

export const INTERRUPT_ALL = 1;
export const WRITE_ONLY_IF_ABSENT = 3;

export type Method =
  | 'ExecutePlan'
  | 'ReattachExecute'
  | 'ReleaseExecute'
  | 'AddArtifacts'
  | 'Interrupt'
  | 'ReleaseSession';

/** One message of a plan's results. */
export interface Result {
  responseId: string;
  serverSessionId: string;
  /** An Arrow stream. */
  batch: { data: Uint8Array } | null;
  complete: object | null;
}

const { root } = protobuf.parse(SCHEMA);

export function route(method: Method): string {
  return `/spark.connect.SparkConnectService/${method}`;
}

export function encoderOf(method: Method): (request: object) => Buffer {
  return (request) => Buffer.from(root.lookupType(method).encode(request).finish());
}

export function decodeResult(message: Buffer): Result {
  return root.lookupType('Result').decode(message) as unknown as Result;
}
