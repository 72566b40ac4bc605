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

export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? []
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}
