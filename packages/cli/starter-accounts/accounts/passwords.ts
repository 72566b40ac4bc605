import { hash, verify } from '@node-rs/argon2'

/** Keyboards differ in how they encode a letter such as "é". */
const normalize = (password: string) => password.normalize('NFKC')

/** Uses Argon2id, with 19 MiB of memory and two passes. */
export const hashPassword = (password: string) => hash(normalize(password))

/** Without a hash it does the same work, so that the time does not tell who has an account. */
export async function verifyPassword(passwordHash: string | undefined, password: string) {
  if (passwordHash !== undefined) return verify(passwordHash, normalize(password))
  await hashPassword(password)
  return false
}
