import { action, definePage } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { email } from '../accounts/fields.ts'
import { resets } from '../accounts/limits.ts'
import { sendResetLink } from '../accounts/resets.ts'
import { afterReply } from '../background.ts'

export default definePage({
  actions: {
    default: action(v.form({ email }), async ({ data, fail, request, reply }) => {
      const tooMany = await resets.count(reply, data.email)
      if (tooMany) return fail(tooMany)
      // The account is looked up afterwards, so the answer is the same for every address, and as quick.
      afterReply(reply, () => sendResetLink(data.email))
      request.session.flash('notice', `If ${data.email} has an account, a link is on its way.`)
    }),
  },
})
