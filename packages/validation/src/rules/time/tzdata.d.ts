declare module 'tzdata' {
  type Period = [offset: string, rule: string, pattern: string, until: string | null]
  type RuleLine = Record<7, string>

  /** A zone that is a string is a link to another. */
  const data: { zones: Record<string, string | Period[]>; rules: Record<string, RuleLine[]> }
  export default data
}
