// What differs between your machine and a server. The README says what each variable means.
import { resolve } from 'node:path'

const { env } = process

export const isProduction = () => env.NODE_ENV === 'production'

export const settings = {
  secret: env.SESSION_SECRET ?? '',
  // Links in mail start with this. The Host header will not do, because a visitor can forge it.
  origin: env.ORIGIN || `http://127.0.0.1:${env.PORT ?? 3000}`,
  smtpUrl: env.SMTP_URL ?? '',
  mailFrom: env.MAIL_FROM || 'My site <hello@example.com>',
  dataDir: resolve(env.DATA_DIR || 'data'),
  trustProxy: env.TRUST_PROXY || false,
}

const REQUIRED = [
  { name: 'ORIGIN', pattern: /^https?:\/\/[^/?#\s]+\/?$/, example: 'https://example.com' },
  { name: 'SMTP_URL', pattern: /^smtps?:\/\/./, example: 'smtps://user:password@mail.example.com' },
  { name: 'MAIL_FROM', pattern: /.@./, example: 'hello@example.com' },
]

/** Says what production lacks to mail a working link, or gives ''. */
export function describeMissing() {
  const missing = isProduction() ? REQUIRED.filter(({ name, pattern }) => !pattern.test(env[name] ?? '')) : []
  return missing.map(({ name, example }) => `In production, set ${name} to a value such as ${example}`).join('\n')
}

export async function exitIfMissing() {
  if (!describeMissing()) return
  console.error(describeMissing())
  process.exit(1)
}
