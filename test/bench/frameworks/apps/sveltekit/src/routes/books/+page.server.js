import { data } from '#bench/views/catalog/_data.js'

export const load = () => data
