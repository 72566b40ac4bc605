import type { RateLimitOptions } from '@fastify/rate-limit'

/** For a page with live checks and refreshes. They are counted apart, so that they never use up the real post. */
export const rateLimit: RateLimitOptions = {
  max: 60,
  keyGenerator: ({ ip, headers }) => `${ip} ${'pagewright-validate' in headers || 'pagewright-refresh' in headers}`,
}
