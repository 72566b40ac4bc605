const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB']

/** A number of bytes as people read it, where 1 kB is 1,024 bytes. */
export function formatSize(bytes: number, writeNumber: (amount: number) => string = String): string {
  const power = Math.max(
    0,
    UNITS.findLastIndex((_, index) => bytes >= 1024 ** index),
  )
  return `${writeNumber(Number((bytes / 1024 ** power).toFixed(2)))} ${UNITS[power]}`
}
