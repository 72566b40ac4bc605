// The built-in rules, apart from `explode` and `conditional`. Those two look up other rules by name, so
// registry/built-in.ts exports them.
export { businessIdentifierCode, iban } from './codes/bank.ts'
export { barcode } from './codes/barcode.ts'
export { creditCard } from './codes/credit-card.ts'
export { gpsPoint } from './codes/gps-point.ts'
export { isbn } from './codes/isbn.ts'
export { postCode } from './codes/post-code.ts'
export { noRecordExists, recordExists } from './database/records.ts'
export { fileExists, fileNotExists } from './files/exists.ts'
export { fileExcludeExtension, fileExtension } from './files/extension.ts'
export { fileCrc32, fileHash, fileMd5, fileSha1 } from './files/hash.ts'
export { fileImageSize, fileImageSize as imageSize } from './files/image-size.ts'
export {
  fileExcludeMimeType,
  fileIsCompressed,
  fileIsCompressed as isCompressed,
  fileIsImage,
  fileIsImage as isImage,
  fileMimeType,
} from './files/mime-type.ts'
export { fileCount, fileFilesSize, fileFilesSize as filesSize, fileSize } from './files/size.ts'
export { fileUpload, fileUploadFile } from './files/upload.ts'
export { fileWordCount } from './files/word-count.ts'
export { callback } from './logic/callback.ts'
export { identical } from './logic/identical.ts'
export { inArray } from './logic/in-array.ts'
export { isArray, isCountable, isInstanceOf } from './logic/shape.ts'
export { emailAddress } from './network/email-address.ts'
export { hostname } from './network/hostname.ts'
export { ip } from './network/ip.ts'
export { sitemapChangefreq, sitemapLastmod, sitemapLoc, sitemapPriority } from './network/sitemap.ts'
export { uri } from './network/uri.ts'
export { uuid } from './network/uuid.ts'
export { bitwise } from './numbers/bitwise.ts'
export { isFloat, isInt } from './numbers/by-locale.ts'
export { between, greaterThan, lessThan, numberComparison } from './numbers/comparisons.ts'
export { step } from './numbers/step.ts'
export { alnum, alpha, digits, hex } from './text/characters.ts'
export { isJsonString } from './text/is-json-string.ts'
export { notEmpty } from './text/not-empty.ts'
export { regex } from './text/regex.ts'
export { stringLength } from './text/string-length.ts'
export { date } from './time/date.ts'
export { dateComparison } from './time/date-comparison.ts'
export { dateStep } from './time/date-step.ts'
export { timezone } from './time/timezone.ts'
