import { createHash, getHashes } from 'node:crypto'
import { crc32 } from 'node:zlib'
import { defineAsyncRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { Option } from '../../options/option.ts'
import { createContentTest, readChunks } from './file-input.ts'
import { type Names, namesOption, parseNames } from './names.ts'

const hash = namesOption('hexadecimal digests', (name) => /^[\da-f]+$/i.test(name)).required()
const isCrc = (algorithm: unknown) => algorithm === 'crc32' || algorithm === 'crc32b'

async function computeDigest(content: Blob, algorithm: string): Promise<string> {
  if (isCrc(algorithm)) {
    let sum = 0
    for await (const chunk of readChunks(content)) sum = crc32(chunk, sum)
    return sum.toString(16).padStart(8, '0')
  }
  const digest = createHash(algorithm)
  for await (const chunk of readChunks(content)) digest.update(chunk)
  return digest.digest('hex')
}

function createDigestTest<const Code extends string>(hashes: Names, algorithm: string, missing: Code, wrong: Code) {
  // Some tools print a CRC without its leading zeros.
  const expected = parseNames(hashes).map((digest) => digest.toLowerCase().padStart(8, '0'))
  return {
    test: createContentTest(missing, async (content) =>
      expected.includes(await computeDigest(content, algorithm)) ? undefined : wrong,
    ),
  }
}

/** A file whose digest is listed in `hash`. */
export const fileHash = defineAsyncRule({
  name: 'File\\Hash',
  options: {
    hash,
    algorithm: new Option<string>(
      '"crc32" or a hash of node:crypto, such as "sha256"',
      (value) => isCrc(value) || getHashes().includes(value as string),
    ).or('crc32'),
  },
  main: 'hash',
  positional: ['hash', 'algorithm'],
  messages: { fileHashNotFound: en.fileUnreadable, fileHashDoesNotMatch: en.fileContent },
  create: ({ hash, algorithm }) => createDigestTest(hash, algorithm, 'fileHashNotFound', 'fileHashDoesNotMatch'),
})

/** A file whose CRC-32, as ZIP and gzip compute it, is listed in `hash`. */
export const fileCrc32 = defineAsyncRule({
  name: 'File\\Crc32',
  options: { hash },
  main: 'hash',
  messages: { fileCrc32NotFound: en.fileUnreadable, fileCrc32DoesNotMatch: en.fileContent },
  create: ({ hash }) => createDigestTest(hash, 'crc32', 'fileCrc32NotFound', 'fileCrc32DoesNotMatch'),
})

/** A file whose MD5 digest is listed in `hash`. */
export const fileMd5 = defineAsyncRule({
  name: 'File\\Md5',
  options: { hash },
  main: 'hash',
  messages: { fileMd5NotFound: en.fileUnreadable, fileMd5DoesNotMatch: en.fileContent },
  create: ({ hash }) => createDigestTest(hash, 'md5', 'fileMd5NotFound', 'fileMd5DoesNotMatch'),
})

/** A file whose SHA-1 digest is listed in `hash`. */
export const fileSha1 = defineAsyncRule({
  name: 'File\\Sha1',
  options: { hash },
  main: 'hash',
  messages: { fileSha1NotFound: en.fileUnreadable, fileSha1DoesNotMatch: en.fileContent },
  create: ({ hash }) => createDigestTest(hash, 'sha1', 'fileSha1NotFound', 'fileSha1DoesNotMatch'),
})
