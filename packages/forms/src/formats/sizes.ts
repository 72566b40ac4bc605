const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB']

/** A number of bytes as people read it, where 1 kB is `kilo` bytes. */
export function formatSize(bytes: number, writeNumber: (amount: number) => string = String, kilo = 1024): string {
  const power = Math.max(
    0,
    UNITS.findLastIndex((_, index) => bytes >= kilo ** index),
  )
  return `${writeNumber(Number((bytes / kilo ** power).toFixed(2)))} ${UNITS[power]}`
}
