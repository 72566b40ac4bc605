import { type ContainerOptions, perRequest } from '@pagewright/container'
import { Bookings } from './bookings.ts'
import { Checkout } from './checkout.ts'
import { Database } from './database.ts'
import { EventEditor } from './event-editor.ts'
import { Events } from './events.ts'
import { Organisers } from './organisers.ts'
import { Sales } from './sales.ts'
import { prepare } from './setup.ts'

declare module '@pagewright/container' {
  interface Services {
    db: Database
    events: Events
    editor: EventEditor
    bookings: Bookings
    sales: Sales
    organisers: Organisers
    checkout: Checkout
  }
}

export function createServices(databaseFile: string): ContainerOptions {
  return {
    classes: {
      events: [Events, 'db'],
      editor: [EventEditor, 'db', 'events'],
      bookings: [Bookings, 'db', 'events'],
      sales: [Sales, 'db'],
      organisers: [Organisers, 'db'],
    },
    factories: {
      async db() {
        const db = new Database(databaseFile)
        await prepare(db)
        return db
      },
      checkout: perRequest((c) => new Checkout(c.get('request'))),
    },
  }
}
