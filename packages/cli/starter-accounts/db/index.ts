import { fileURLToPath } from 'node:url'
import { connect } from './driver.ts'

export const { db, store, migrate, close } = connect({
  migrationsFolder: fileURLToPath(new URL('migrations', import.meta.url)),
})
