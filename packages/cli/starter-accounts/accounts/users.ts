import { eq } from 'drizzle-orm'
import { isDuplicate } from '../db/driver.ts'
import { db } from '../db/index.ts'
import { users } from '../db/schema.ts'
import { hashPassword, verifyPassword } from './passwords.ts'

/** What pages get of a user. The hashes stay in this folder. */
const profile = { id: users.id, name: users.name, email: users.email }
/** A reset link must not outlive the address or the password that it was sent for. */
export const NO_RESET = { resetHash: null, resetExpiresAt: null }

/** The database decides whether an address is taken. Looking first would let two requests both find it free. */
function unlessTaken(error: Error) {
  if (!isDuplicate(error)) throw error
  return []
}

export async function findUser(id: number) {
  const [user] = await db.select(profile).from(users).where(eq(users.id, id))
  return user
}

/** Gives nothing if the address is taken. */
export async function createUser({ name, email, password }: { name: string; email: string; password: string }) {
  const values = { name, email, passwordHash: await hashPassword(password) }
  const [user] = await db.insert(users).values(values).returning(profile).catch(unlessTaken)
  return user
}

/** Gives the id of the user who has this address and this password. */
export async function authenticate(email: string, password: string) {
  const [user] = await db.select().from(users).where(eq(users.email, email))
  return (await verifyPassword(user?.passwordHash, password)) ? user?.id : undefined
}

export async function setName(id: number, name: string) {
  await db.update(users).set({ name }).where(eq(users.id, id))
}

/** Gives false if the address is taken. */
export async function setEmail(id: number, email: string) {
  const values = { email, ...NO_RESET }
  const changed = await db.update(users).set(values).where(eq(users.id, id)).returning(profile).catch(unlessTaken)
  return changed.length > 0
}

export async function setPassword(id: number, password: string) {
  const values = { passwordHash: await hashPassword(password), ...NO_RESET }
  await db.update(users).set(values).where(eq(users.id, id))
}
