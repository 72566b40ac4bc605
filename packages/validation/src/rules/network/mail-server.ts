import { BlockList, isIPv4 } from 'node:net'
import { lazy } from '@pagewright/core'

/** What `node:dns/promises` and its `Resolver` offer. Only `deep` needs the address lookups. */
export interface MailResolver {
  resolveMx(hostname: string): Promise<{ exchange: string }[]>
  resolve4?(hostname: string): Promise<string[]>
  resolve6?(hostname: string): Promise<string[]>
}

export type MailServer = 'found' | 'none' | 'private'

const MAX_EXCHANGES = 10

/** The special-purpose ranges (RFC 6890) that the internet does not route. */
const unroutable = lazy(() => {
  const ranges = new BlockList()
  const v4 =
    '0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3'
  const v6 = '::/127 100::/64 2001:db8::/32 fc00::/7 fe80::/10 ff00::/8'
  for (const range of `${v4} ${v6}`.split(' ')) {
    const [network = '', prefix] = range.split('/')
    ranges.addSubnet(network, Number(prefix), isIPv4(network) ? 'ipv4' : 'ipv6')
  }
  return ranges
})

export function isPublicAddress(address: string): boolean {
  return !unroutable().check(address, isIPv4(address) ? 'ipv4' : 'ipv6')
}

/** Returns an empty list if DNS says that there is no such record, and throws on any other failure. */
async function lookUpRecords<T>(lookup: () => Promise<T[]> | undefined): Promise<T[]> {
  try {
    return (await lookup()) ?? []
  } catch (error) {
    if (['ENOTFOUND', 'ENODATA'].includes((error as NodeJS.ErrnoException | undefined)?.code ?? '')) return []
    throw error
  }
}

/** Whether `domain` takes mail. `deep` follows RFC 5321: with no MX record, the domain itself is the server. */
export async function findMailServer(resolver: MailResolver, domain: string, deep: boolean): Promise<MailServer> {
  const mx = await lookUpRecords(() => resolver.resolveMx(domain))
  // A null MX (RFC 7505) says that the domain takes no mail at all.
  const exchanges = mx.map(({ exchange }) => exchange).filter((exchange) => exchange !== '' && exchange !== '.')
  if (!deep) return exchanges.length > 0 ? 'found' : 'none'

  const hosts = mx.length > 0 ? exchanges.slice(0, MAX_EXCHANGES) : [domain]
  const answers = await Promise.allSettled(
    hosts.flatMap((host) => [
      lookUpRecords(() => resolver.resolve4?.(host)),
      lookUpRecords(() => resolver.resolve6?.(host)),
    ]),
  )
  const addresses = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []))
  if (addresses.some(isPublicAddress)) return 'found'
  const failed = answers.find((answer) => answer.status === 'rejected')
  if (failed) throw failed.reason
  return addresses.length > 0 ? 'private' : 'none'
}

export function withTimeout<T>(work: Promise<T>, milliseconds: number): Promise<T> {
  let timer: NodeJS.Timeout
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${milliseconds} ms`)), milliseconds)
  })
  return Promise.race([work, deadline]).finally(() => clearTimeout(timer))
}
