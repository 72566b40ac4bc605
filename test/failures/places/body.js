import { join } from 'node:path'
import { PassThrough } from 'node:stream'
import body, { moveFile } from '@pagewright/body'
import { folderWith } from '../../support/files.js'

const FILE = `--x\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n${'x'.repeat(300_000)}`
const post = (type, payload) => ({ method: 'POST', url: '/', headers: { 'content-type': type }, payload })
const UPLOAD = post('multipart/form-data; boundary=x', `${FILE}\r\n--x--`)

/** A preParsing hook puts its own stream in place of the request's, and that fails after `start`. */
function inStream(name, type, start) {
  return {
    name,
    expected: 400,
    async setup(app, fail) {
      await app.register(body, { tempDir: folderWith() })
      async function preParsing() {
        const stream = new PassThrough()
        stream.write(start)
        stream.once('resume', () =>
          Promise.resolve()
            .then(fail)
            .catch((error) => stream.destroy(error)),
        )
        return stream
      }
      app.post('/', { preParsing }, () => 'ran')
      return post(type, start)
    },
  }
}

export default [
  inStream('the stream of a preParsing hook', 'application/json', '{'),
  inStream('the stream of a preParsing hook, within a file', UPLOAD.headers['content-type'], FILE),
  {
    name: 'a handler that has an upload on disk',
    async setup(app, fail) {
      await app.register(body, { tempDir: folderWith() })
      app.post('/', async () => fail())
      return UPLOAD
    },
  },
  {
    name: 'the content of a Blob for moveFile()',
    expected: 'error',
    setup(_, pull) {
      const blob = Object.assign(new Blob([]), { stream: () => new ReadableStream({ pull }) })
      return () => moveFile(blob, join(folderWith(), 'kept'))
    },
  },
]
