import { action, definePage, localUrl, notFound, redirect } from '@pagewright/pages'
import { returnTo } from '../../accounts/fields.ts'
import { loggedIn } from '../../accounts/guard.ts'
import { STATUS_LABELS, taskForm } from '../../tasks/fields.ts'
import { createTask, findTasks, updateTask } from '../../tasks/tasks.ts'

// /tasks/edit adds a task, and /tasks/edit/7 edits one.
export default definePage({
  params: { id: 'int?' },
  query: returnTo,
  // htmx gets only this part of the template, for the dialog.
  fragment: 'form',
  load: ({ params, query }) => ({
    title: params.id === undefined ? 'New task' : 'Edit task',
    back: localUrl(query.next, '/tasks'),
    labels: STATUS_LABELS,
  }),
  actions: {
    default: action(
      taskForm,
      async ({ changes, data, params, query, request }) => {
        const { user } = loggedIn.get(request)
        if (params.id === undefined) await createTask(user.id, data)
        else await updateTask(user.id, params.id, changes)
        request.session.flash('notice', `“${data.title}” is saved.`)
        return redirect(localUrl(query.next, '/tasks'))
      },
      {
        // The form shows this record, and `changes` has only what this visitor has changed in it.
        async record({ params, request }) {
          if (params.id === undefined) return null
          const [task] = await findTasks(loggedIn.get(request).user.id, [params.id])
          return task ?? notFound('This task is no longer there. It may have been deleted in another tab.')
        },
      },
    ),
  },
})
