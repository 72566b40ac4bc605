export interface Flag {
  /** The placeholder for the flag's value in the help. A flag without one is a boolean. */
  readonly value?: string
  /** Whether it may be given more than once. */
  readonly multiple?: boolean
  readonly help: string
}

export interface Command {
  readonly summary: string
  /** The placeholder for the command's single argument, if it takes one. */
  readonly argument?: string
  /** Whether it takes any number of those, or none. */
  readonly takesMany?: boolean
  readonly flags: Record<string, Flag>
  /** Resolves to the exit status. */
  run(flags: Record<string, string | string[] | boolean | undefined>, ...args: string[]): Promise<number>
}
