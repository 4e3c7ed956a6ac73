/** Scripts depend on these numbers: add new ones, and never change one. */
export const EXIT = {
  done: 0,
  failed: 1,
  usage: 2,
  refused: 3,
  unavailable: 4,
  unauthorized: 5,
  "needs-attention": 6,
  pending: 7,
  unchecked: 8,
} as const;
export type Exit = keyof typeof EXIT;

export const EXIT_HELP = `Exit codes:
  0  done
  1  any other failure
  2  wrong arguments or settings, or the file cannot be opened
  3  the file or some of its rows were refused, or there is no such ticket
  4  the gateway is unreachable or failing: run the same command again
  5  the key or the credentials were refused
  6  something needs a person: not accepted, skipped, failed or unanswered
  7  with --wait, or a job: the time ran out, and the gateway carries on
  8  doctor: nothing failed, but a check could not be made`;

/** An expected end of a command. Its message says what to do. */
export class Stop extends Error {
  readonly exit: Exit;

  constructor(exit: Exit, message: string) {
    super(message);
    this.exit = exit;
  }
}
