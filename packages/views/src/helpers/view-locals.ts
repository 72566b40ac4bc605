/**
 * The types of what your hooks put in `reply.locals`. Templates are checked against them.
 *
 * @example
 * declare module '@pagewright/views' {
 *   interface ViewLocals { user: User | null }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: the app fills it
export interface ViewLocals {}
