import { randomUUID } from 'node:crypto'
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { createTransport } from 'nodemailer'
import { describeMissing, isProduction, settings } from './settings.ts'

/** Sends through SMTP_URL in production. Elsewhere it writes a file, so that trying things out mails nobody. */
export async function sendMail(to: string, subject: string, text: string) {
  const mail = { from: settings.mailFrom, to: { name: '', address: to }, subject, text }
  if (isProduction()) {
    if (describeMissing()) throw new Error(describeMissing())
    await createTransport(settings.smtpUrl).sendMail(mail)
    return
  }

  const { message } = await createTransport({ streamTransport: true, buffer: true }).sendMail(mail)
  const dir = join(settings.dataDir, 'mail')
  const file = join(dir, `${Date.now()}-${randomUUID().slice(0, 8)}.eml`)
  await mkdir(dir, { recursive: true })
  await writeFile(file, message)
  if (process.env.NODE_ENV !== 'test') console.log(`Mail to ${to}, saved as ${file}\n\n${text}\n`)
}
