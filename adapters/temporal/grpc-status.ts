import { isGrpcServiceError } from '@temporalio/client';

const CODES = {
  invalidArgument: 3,
  deadlineExceeded: 4,
  notFound: 5,
  alreadyExists: 6,
  permissionDenied: 7,
  unimplemented: 12,
  unauthenticated: 16,
};

/** Looks through the errors in which the SDK wraps the server's. */
export function hasStatus(error: unknown, status: keyof typeof CODES): boolean {
  if (isGrpcServiceError(error)) return error.code.valueOf() === CODES[status];
  return error instanceof Error && hasStatus(error.cause, status);
}
