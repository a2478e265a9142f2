/** Waits for every job, so that what one finishes is kept when another fails, and then throws the first error. */
export async function allOrFirstError<T>(jobs: Promise<T>[]): Promise<T[]> {
  return (await Promise.allSettled(jobs)).map((outcome) => {
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  });
}
