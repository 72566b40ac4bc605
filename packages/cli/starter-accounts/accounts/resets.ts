// A reset link carries a random token. Only its hash is stored, so a copy of the database opens no account.
import { createHash, randomBytes } from 'node:crypto'
import { and, eq, gt, inArray } from 'drizzle-orm'
import { db } from '../db/index.ts'
import { users } from '../db/schema.ts'
import { sendMail } from '../mail.ts'
import { settings } from '../settings.ts'
import { hashPassword } from './passwords.ts'
import { NO_RESET } from './users.ts'

const MINUTES = 60

export const hashToken = (token: string) => createHash('sha256').update(token).digest('hex')

const hasReset = (hashes: string[], id?: string) =>
  and(
    inArray(users.resetHash, hashes),
    gt(users.resetExpiresAt, new Date()),
    id === undefined ? undefined : eq(users.id, id),
  )

/** Mails a link, which replaces any earlier one. Does nothing if the address has no account. */
export async function sendResetLink(email: string) {
  const token = randomBytes(32).toString('base64url')
  const values = { resetHash: hashToken(token), resetExpiresAt: new Date(Date.now() + MINUTES * 60_000) }
  const [user] = await db.update(users).set(values).where(eq(users.email, email)).returning({ email: users.email })
  if (!user) return

  const text = `To choose a new password, open this link within ${MINUTES} minutes:

${new URL(`/reset-password?token=${token}`, settings.origin)}

If you did not ask for it, do nothing. Your password stays as it is.`
  await sendMail(user.email, 'Reset your password', text)
}

/** The user for whom one of these links still works. With an `id`, it must be that user. */
export async function findResetUser(hashes: string[], id?: string) {
  const [user] = await db.select({ id: users.id, email: users.email }).from(users).where(hasReset(hashes, id))
  return user
}

/** One statement checks the link and uses it up, so of two posts at once only one gets true. */
export async function resetPassword(hashes: string[], id: string, password: string) {
  const values = { passwordHash: await hashPassword(password), ...NO_RESET }
  const changed = await db.update(users).set(values).where(hasReset(hashes, id)).returning({ id: users.id })
  return changed.length > 0
}
