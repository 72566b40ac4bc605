// V8's defaults suit a process that runs the same code for hours. These flags spend less processor time on tests.

/** For a child process, which ends before optimized code has repaid its compilation. */
export const SHORT_LIVED = ['--no-opt', '--max-lazy']

/** For Vitest's workers and the language server. They need optimized code, and most of their objects die young. */
export const WORKER = [
  '--no-turbo-inlining',
  '--max-lazy',
  '--single-threaded-gc',
  '--min-semi-space-size=32',
  '--max-semi-space-size=64',
]
