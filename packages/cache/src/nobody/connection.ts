// A request and a response of Node's own classes, on a connection that leads nowhere.
import { IncomingMessage, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { Duplex } from 'node:stream'

/** Reserved for documentation, so no list of trusted addresses has it. */
const ADDRESS = '192.0.2.0'

export interface ConnectionEvents {
  onAddressRead(): void
  onCertificateRead(): void
  onWrite(): void
}

export class NoConnection extends Duplex {
  readonly encrypted: true | undefined
  readonly #events: ConnectionEvents

  constructor(isEncrypted: boolean, events: ConnectionEvents) {
    super()
    this.encrypted = isEncrypted || undefined
    this.#events = events
    this.on('error', () => {})
  }

  get remoteAddress(): string {
    this.#events.onAddressRead()
    return ADDRESS
  }

  get authorized(): boolean {
    this.#events.onCertificateRead()
    return false
  }

  getPeerCertificate(): object {
    this.#events.onCertificateRead()
    return {}
  }

  getPeerX509Certificate(): undefined {
    this.#events.onCertificateRead()
    return undefined
  }

  setTimeout(): this {
    return this
  }

  setNoDelay(): this {
    return this
  }

  setKeepAlive(): this {
    return this
  }

  override _read(): void {}

  override _write(_chunk: unknown, _encoding: string, done: () => void): void {
    this.#events.onWrite()
    done()
  }
}

export function createExchange(connection: NoConnection, url: string, headers: Record<string, string>) {
  const socket = connection as unknown as Socket
  const request = new IncomingMessage(socket)
  Object.assign(request, { method: 'GET', url, httpVersion: '1.1', httpVersionMajor: 1, httpVersionMinor: 1 })
  Object.assign(request, { headers, complete: true })
  request.push(null)
  const response = new ServerResponse(request)
  response.assignSocket(socket)
  // As Node's server does, so that hooks which wait for either to close can clean up.
  response.once('finish', () => connection.destroy())
  response.once('close', () => (response.writableFinished ? request.resume() : request.destroy()))
  return { request, response }
}
