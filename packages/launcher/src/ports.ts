// Wraps `net.Server.prototype.listen`, which every web server calls. Nothing else keeps a `server.js` off its port.
import { Server } from 'node:net'

export interface Ports {
  /** The web servers that the app has told to listen. */
  readonly servers: readonly Server[]
  /** Resolves when one more of them listens. */
  waitForServer(): Promise<void>
  release(): void
}

/**
 * Makes each web server listen on a free port of the loopback address, whatever it asks for. The app then starts as it
 * always does, even while another copy of it is running.
 */
export function divertPorts(): Ports {
  const { listen } = Server.prototype
  const servers: Server[] = []
  let onListening = () => {}
  Server.prototype.listen = function (this: Server, ...args: unknown[]) {
    if (this.listenerCount('request') === 0) return Reflect.apply(listen, this, args)
    servers.push(this)
    this.once('listening', () => setImmediate(onListening))
    return Reflect.apply(listen, this, [0, '127.0.0.1', ...args.filter((each) => typeof each === 'function')])
  }
  return {
    servers,
    waitForServer: () => new Promise((resolve) => (onListening = resolve)),
    release: () => (Server.prototype.listen = listen),
  }
}
