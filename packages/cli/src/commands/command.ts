export interface Flag {
  /** The placeholder of its value in the help. A flag without one is a switch. */
  readonly value?: string
  /** Whether it may be given more than once. */
  readonly multiple?: boolean
  readonly help: string
}

export interface Command {
  readonly summary: string
  /** The placeholder of its one argument, if it takes one. */
  readonly argument?: string
  readonly flags: Record<string, Flag>
  /** Gives the exit status. */
  run(flags: Record<string, string | string[] | boolean | undefined>, argument: string): Promise<number>
}
