// After a change here, run `npm run db:generate`.
import { id, index, table, text, timestamp } from './driver.ts'

const createdAt = () =>
  timestamp()
    .notNull()
    .$defaultFn(() => new Date())

export const users = table('users', {
  // Random, because sessions and drafts hold it. After a reset or a restore, a counted id would go to someone else.
  id: text().primaryKey(),
  name: text().notNull(),
  // Always in lower case: see accounts/fields.ts.
  email: text().notNull().unique(),
  passwordHash: text().notNull(),
  resetHash: text().unique(),
  resetExpiresAt: timestamp(),
  createdAt: createdAt(),
})

export const STATUSES = ['open', 'started', 'done'] as const

export const tasks = table(
  'tasks',
  {
    id: id(),
    userId: text()
      .notNull()
      .references(() => users.id, { onDelete: 'cascade' }),
    title: text().notNull(),
    notes: text(),
    status: text({ enum: STATUSES }).notNull(),
    // A day such as 2030-12-31, which no time zone can shift.
    due: text(),
    createdAt: createdAt(),
  },
  ({ userId }) => [index('tasks_user_id').on(userId)],
)
