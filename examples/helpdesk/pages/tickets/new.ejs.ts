import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { member } from '../../guards.ts'
import { PRIORITIES } from '../../services/tickets.ts'

const ticket = v.form({
  subject: v.text(v.stringLength({ max: 120 })),
  text: v.text(v.stringLength({ max: 5000 })),
  priority: v.choice(PRIORITIES).default('normal'),
  image: v
    .file(v.fileSize({ max: '2MB' }), v.isImage({ mimeType: ['image/png', 'image/jpeg', 'image/gif', 'image/webp'] }))
    .optional(),
})

export default definePage({
  actions: {
    default: action(ticket, async ({ data, request }) => {
      const id = await request.container.get('tickets').open(member.get(request).me, data)
      request.session.flash('notice', 'Your ticket is open.')
      return redirect(`/tickets/${id}`)
    }),
  },
})
