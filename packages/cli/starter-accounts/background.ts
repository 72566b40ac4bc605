import type { FastifyReply } from 'fastify'

const running = new Set<Promise<unknown>>()

/** Runs a job once the reply has left, so that the visitor sees neither how long it takes nor whether it fails. */
export function afterReply(reply: FastifyReply, job: () => Promise<unknown>) {
  // A reply is a thenable, which settles when it has been sent.
  const done = Promise.allSettled([reply])
    .then(job)
    .catch((err) => reply.log.error({ err }, 'A background job has failed.'))
    .finally(() => running.delete(done))
  running.add(done)
}

export const finishJobs = () => Promise.all(running)
