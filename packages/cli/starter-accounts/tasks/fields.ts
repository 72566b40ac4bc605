import * as v from '@pagewright/validation'
import { STATUSES } from '../db/schema.ts'

export const taskForm = v.form({
  title: v.text(v.stringLength({ max: 120 })),
  status: v.choice(STATUSES).default('open'),
  due: v.day().nullable(),
  notes: v.text(v.stringLength({ max: 5000 })).nullable(),
})

export const taskIds = v.list(v.integer(), v.isCountable({ max: 100 })).default([])

export const taskFilters = v.form({
  q: v.text(v.stringLength({ max: 120 })).optional(),
  status: v.choice(STATUSES).optional(),
  sort: v.choice(['title', 'status', 'due', 'added']).default('added'),
  order: v.choice(['asc', 'desc']).default('desc'),
  page: v.integer(v.greaterThan(0)).default(1),
  // The rows that are ticked, and whether the page asks to delete them.
  ids: taskIds,
  ask: v.checkbox(),
})

export type TaskInput = v.Infer<typeof taskForm>
export type TaskFilters = v.Infer<typeof taskFilters>

export const STATUS_LABELS = { open: 'Open', started: 'Started', done: 'Done' }
