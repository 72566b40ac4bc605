// Each function takes the owner's id, so that no page can reach another user's task.
import { and, asc, desc, eq, inArray, sql } from 'drizzle-orm'
import { contains } from '../db/driver.ts'
import { db } from '../db/index.ts'
import { tasks } from '../db/schema.ts'
import type { TaskFilters, TaskInput } from './fields.ts'

export type Task = typeof tasks.$inferSelect

const PAGE_SIZE = 10
const SORTS = {
  title: sql`lower(${tasks.title})`,
  status: sql`case ${tasks.status} when 'open' then 1 when 'started' then 2 else 3 end`,
  due: tasks.due,
  added: tasks.id,
}

const owned = (userId: string, ids: number[]) => and(eq(tasks.userId, userId), inArray(tasks.id, ids))

export async function listTasks(userId: string, filters: TaskFilters) {
  const where = and(
    eq(tasks.userId, userId),
    filters.q ? contains(tasks.title, filters.q) : undefined,
    filters.status ? eq(tasks.status, filters.status) : undefined,
  )
  const total = await db.$count(tasks, where)
  const page = Math.min(filters.page, Math.ceil(total / PAGE_SIZE) || 1)
  const direction = filters.order === 'asc' ? asc : desc
  const rows = await db
    .select()
    .from(tasks)
    .where(where)
    .orderBy(sql`${direction(SORTS[filters.sort])} nulls last`, desc(tasks.id))
    .limit(PAGE_SIZE)
    .offset((page - 1) * PAGE_SIZE)
  return { rows, paging: { total, page, size: PAGE_SIZE } }
}

export const findTasks = (userId: string, ids: number[]) =>
  db.select().from(tasks).where(owned(userId, ids)).orderBy(desc(tasks.id))

export async function createTask(userId: string, task: TaskInput) {
  await db.insert(tasks).values({ ...task, userId })
}

export async function updateTask(userId: string, id: number, changes: Partial<TaskInput>) {
  // Drizzle refuses an update of nothing.
  if (Object.keys(changes).length === 0) return
  await db
    .update(tasks)
    .set(changes)
    .where(owned(userId, [id]))
}

/** Gives how many were still there. */
export async function deleteTasks(userId: string, ids: number[]) {
  return (await db.delete(tasks).where(owned(userId, ids)).returning({ id: tasks.id })).length
}
