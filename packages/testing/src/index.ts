export { createClient } from './client.ts'
export type { Client, ClientOptions, FormValue, FormValues, Page, RequestOptions, SubmitOptions } from './types.ts'
