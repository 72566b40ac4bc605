// The fields that several forms have.
import * as v from '@pagewright/validation'

export const TAKEN = 'There is an account with this address already.'

export const name = v.text(v.stringLength({ max: 80 }))

export const newPassword = {
  password: v.password(v.stringLength({ min: 12, max: 200 })),
  confirm: v.password(v.identical({ token: 'password', message: 'The two passwords differ.' })),
}

/** The page to go back to, after logging in or signing up. */
export const next = v.text().optional()

export const page = v.integer(v.greaterThan({ min: 0 })).default(1)
