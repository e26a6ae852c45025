export type FailureCode =
  | 'cancelled'
  | 'timeout'
  | 'not-found'
  | 'too-large'
  | 'invalid'
  | 'rejected'
  | 'unreadable'
  | 'node-stopped'
  | 'missing-commits'
  /** What was shown is no longer so. */
  | 'moved'

/** An error whose message is written for the user. */
export class Failure extends Error {
  constructor(
    readonly code: FailureCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options)
  }
}

export function failedWith(error: unknown, code: FailureCode): error is Failure {
  return error instanceof Failure && error.code === code
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
