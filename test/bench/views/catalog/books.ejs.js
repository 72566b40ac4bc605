import { data } from './_data.js'

export default () => data
