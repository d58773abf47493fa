/** A fault in what the user gave us. Its message is one line that names the file and the cause. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}
