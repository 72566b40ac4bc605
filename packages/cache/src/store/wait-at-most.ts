/** Resolves to whether `work` has settled in time. */
export function waitAtMost(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false)
    function settle(): void {
      clearTimeout(timer)
      resolve(true)
    }
    work.then(settle, settle)
  })
}
