const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/
const THURSDAY = 4

function parseDate(text: string): Date | undefined {
  const [, year = 0, month = 0, day = 0] = /^(\d{4,})-(\d\d)-(\d\d)$/.exec(text)?.map(Number) ?? []
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  return year > 0 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date : undefined
}

export const isDate = (text: string) => parseDate(text) !== undefined
export const isMonth = (text: string) => isDate(`${text}-01`)
export const isTime = (text: string) => TIME.test(text)

export function isWeek(text: string): boolean {
  const [, year, week] = /^(\d{4,})-W(\d\d)$/.exec(text) ?? []
  // A year has a 53rd week if it starts or ends on a Thursday.
  const isLong = ['01-01', '12-31'].some((day) => parseDate(`${year}-${day}`)?.getUTCDay() === THURSDAY)
  return isDate(`${year}-01-01`) && Number(week) >= 1 && Number(week) <= (isLong ? 53 : 52)
}

/** The shortest spelling of a date with a time, or `''` if it is none. */
export function normalizeDateTime(text: string): string {
  const [, date = '', time = ''] = /^([^T ]+)[T ](.+)$/.exec(text) ?? []
  if (!isDate(date) || !isTime(time)) return ''
  const shortest = time.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '').replace(/(?<=:\d\d):00$/, '')
  return `${date.replace(/^0+(?=\d{4})/, '')}T${shortest}`
}
