import { join } from 'node:path'
import ejs from 'ejs'

/** What ejs itself makes of `page.ejs`. The globals that it leaks are removed, so that each run starts clean. */
export async function renderWithEjs(dir, data, options = {}) {
  const before = new Set(Object.keys(globalThis))
  try {
    return await ejs.renderFile(join(dir, 'page.ejs'), data, { ...options })
  } finally {
    for (const name of Object.keys(globalThis)) if (!before.has(name)) delete globalThis[name]
  }
}
