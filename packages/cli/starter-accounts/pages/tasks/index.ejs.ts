import { action, definePage, redirect } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { loggedIn } from '../../accounts/guard.ts'
import { STATUS_LABELS, taskFilters, taskIds } from '../../tasks/fields.ts'
import { deleteTasks, findTasks, listTasks } from '../../tasks/tasks.ts'

const GONE = 'What you ticked is already deleted.'

export default definePage({
  query: taskFilters,
  async load({ query, request, url }) {
    const { user } = loggedIn.get(request)
    const { ask, ids, ...rest } = query
    const chosen = ask ? await findTasks(user.id, ids) : []
    if (ask && chosen.length === 0) {
      request.session.flash('notice', GONE)
      return redirect(url('tasks/index', rest))
    }
    return { ...(await listTasks(user.id, query)), chosen, query, labels: STATUS_LABELS }
  },
  actions: {
    delete: action(v.form({ ids: taskIds, confirmed: v.checkbox() }), async ({ data, fail, query, request, url }) => {
      if (data.ids.length === 0) return fail('Tick the tasks that you want to delete.')
      // The question has a URL of its own, because Back cannot return to the answer of a post.
      if (!data.confirmed) return redirect(url('tasks/index', { ...query, ids: data.ids, ask: true }))

      const count = await deleteTasks(loggedIn.get(request).user.id, data.ids)
      request.session.flash('notice', count > 1 ? `${count} tasks are deleted.` : count ? 'The task is deleted.' : GONE)
    }),
  },
})
