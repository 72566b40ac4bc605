// The fields that several forms share.
import * as v from '@pagewright/validation'

export const name = v.text(v.stringLength({ max: 80 }))
/** `normalize` gives an address one spelling, in lower case. */
export const email = v.text(v.stringLength({ max: 254 }), v.emailAddress({ normalize: true }))
export const password = v.password(v.stringLength({ max: 200 }))
export const newPassword = v.password(v.stringLength({ min: 12, max: 200 }))

/** The query of a page that sends the visitor on to where they were going. */
export const returnTo = v.form({ next: v.text().optional() })

export const TAKEN = { email: 'There is an account with this address already.' }
