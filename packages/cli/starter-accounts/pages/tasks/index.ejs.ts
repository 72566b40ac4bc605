import { action, definePage, notFound } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { loggedIn } from '../../accounts/guard.ts'
import { STATUS_LABELS, taskFilters } from '../../tasks/fields.ts'
import { deleteTasks, findTasks, listTasks } from '../../tasks/tasks.ts'

const selection = v.form({
  ids: v.list(v.integer(), v.isCountable({ max: 100 })).default([]),
  confirmed: v.checkbox(),
})

export default definePage({
  query: taskFilters,
  async load({ query, request }) {
    return { ...(await listTasks(loggedIn.get(request).user.id, query)), query, labels: STATUS_LABELS }
  },
  actions: {
    delete: action(selection, async ({ data, fail, keep, request }) => {
      const { user } = loggedIn.get(request)
      if (data.ids.length === 0) return fail('Tick the tasks that you want to delete.')
      const chosen = await findTasks(user.id, data.ids)
      if (chosen.length < new Set(data.ids).size) notFound()
      // The page comes back with `chosen`, and asks.
      if (!data.confirmed) return keep({ chosen })

      await deleteTasks(user.id, data.ids)
      request.session.flash(
        'notice',
        chosen.length === 1 ? 'The task is deleted.' : `${chosen.length} tasks are deleted.`,
      )
    }),
  },
})
