import { defineConfig } from 'drizzle-kit'
import { dialect } from './db/driver.ts'

export default defineConfig({ dialect, casing: 'snake_case', schema: './db/schema.ts', out: './db/migrations' })
