const UNITS = ['B', 'KB', 'MB', 'GB', 'TB']

/** Reads text such as `'512KB'` or `'1.5GB'` as bytes, where 1 KB is 1,024 bytes. */
export function parseSize(text: string): number | undefined {
  const [, amount, prefix = ''] = /^\s*(\d+(?:\.\d+)?)\s*(?:([KMGT])I?B|B)?\s*$/.exec(text.toUpperCase()) ?? []
  return amount === undefined ? undefined : Math.floor(Number(amount) * 1024 ** UNITS.indexOf(`${prefix}B`))
}
