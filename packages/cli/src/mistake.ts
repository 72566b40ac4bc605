/** Something that the user can put right. It is printed as its message, with no stack. */
export class Mistake extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
