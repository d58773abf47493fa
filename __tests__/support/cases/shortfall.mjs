/** A case does not hold. Any other error is a crash, and is shown with its stack. */
export class Shortfall extends Error {}
