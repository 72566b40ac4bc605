// Each test file runs in a process of its own, and gets a data folder of its own.
import { randomUUID } from 'node:crypto'
import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

Object.assign(process.env, {
  NODE_ENV: 'test',
  SESSION_SECRET: randomUUID(),
  ORIGIN: 'http://localhost',
  DATA_DIR: mkdtempSync(join(tmpdir(), 'site-test-')),
  DATABASE_URL: process.env.TEST_DATABASE_URL ?? '',
})
