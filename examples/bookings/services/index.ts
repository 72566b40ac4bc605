import { type ContainerOptions, perRequest } from '@pagewright/container'
import { Redis } from 'ioredis'
import { Bookings } from './bookings.ts'
import { Changes } from './changes.ts'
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
    changes: Changes
    events: Events
    editor: EventEditor
    bookings: Bookings
    sales: Sales
    organisers: Organisers
    checkout: Checkout
  }
}

export function createServices(databaseFile: string, redisUrl: string | undefined): ContainerOptions {
  return {
    classes: {
      events: [Events, 'db'],
      editor: [EventEditor, 'db', 'events', 'changes'],
      bookings: [Bookings, 'db', 'events', 'changes'],
      sales: [Sales, 'db'],
      organisers: [Organisers, 'db'],
    },
    factories: {
      async db() {
        const db = new Database(databaseFile)
        await prepare(db)
        return db
      },
      changes: async () => new Changes(redisUrl ? new Redis(redisUrl).on('error', console.error) : undefined).start(),
      checkout: perRequest((c) => new Checkout(c.get('request'))),
    },
  }
}
