// The protocol allows most messages only between `initialize` and `shutdown`. vscode-languageserver does not enforce that.
import { type Connection, ErrorCodes, Message, type MessageStrategy, ResponseError } from 'vscode-languageserver'

/** A message strategy cannot send a response. So it passes a refused request on under this method, whose handler can. */
const REFUSED = '$/pagewright/refused'

/** Decides which messages reach their handlers. */
export class Lifecycle implements MessageStrategy {
  state: 'new' | 'running' | 'shut down' = 'new'

  listen(connection: Connection): void {
    connection.onRequest(REFUSED, () => this.#createRefusal())
  }

  readonly handleMessage: MessageStrategy['handleMessage'] = (message, next) => {
    if (Message.isRequest(message)) {
      const isAllowed = this.state === (message.method === 'initialize' ? 'new' : 'running')
      const request = isAllowed ? message : { ...message, method: REFUSED }
      return next(request)
    }
    const isDropped = Message.isNotification(message) && this.state !== 'running' && message.method !== 'exit'
    return isDropped ? undefined : next(message)
  }

  #createRefusal(): ResponseError {
    if (this.state === 'new')
      return new ResponseError(ErrorCodes.ServerNotInitialized, 'The first request must be "initialize".')
    const reason = this.state === 'running' ? 'is initialized already' : 'has been shut down'
    return new ResponseError(ErrorCodes.InvalidRequest, `The server ${reason}.`)
  }
}
