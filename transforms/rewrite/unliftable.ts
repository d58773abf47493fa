import type { LeftCode, Reason } from '../decide/reasons';

/** Thrown where writing an edit shows that it can't be made. The class that it was for is then held back. */
export class Unliftable extends Error {
  constructor(readonly reason: Reason<LeftCode>) {
    super(reason.code);
  }
}
