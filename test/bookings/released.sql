-- A database that the first release of the example wrote, cut down to one event and one booking.
PRAGMA foreign_keys = OFF;
CREATE TABLE booking_lines (
    booking_id INTEGER NOT NULL REFERENCES bookings, ticket_id INTEGER NOT NULL REFERENCES tickets,
    quantity INTEGER NOT NULL, cents INTEGER NOT NULL, PRIMARY KEY (booking_id, ticket_id)
  );
INSERT INTO "booking_lines" VALUES(1,2,2,1450);
CREATE TABLE bookings (
    id INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, event_id INTEGER NOT NULL REFERENCES events,
    name TEXT NOT NULL, email TEXT NOT NULL, created INTEGER NOT NULL
  );
INSERT INTO "bookings" VALUES(1,'827f22a7-a88d-4a9c-815c-8e77b4c33d95',1,'Test Guest','test@example.com',1798201111820);
CREATE TABLE events (
    id INTEGER PRIMARY KEY, slug TEXT NOT NULL UNIQUE, title TEXT NOT NULL, description TEXT NOT NULL,
    starts INTEGER NOT NULL, doors TEXT
  );
INSERT INTO "events" VALUES(1,'midnight-jazz','Midnight Jazz','A piano trio plays standards and new pieces by candlelight, in two sets with a break.',3802615200000,'19:00');
CREATE TABLE organisers (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, password TEXT NOT NULL);
CREATE TABLE posters (
    event_id INTEGER PRIMARY KEY REFERENCES events, type TEXT NOT NULL, bytes BLOB NOT NULL
  );
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "settings" VALUES('secret','a secret that is only for this test file');
CREATE TABLE tickets (
    id INTEGER PRIMARY KEY AUTOINCREMENT, event_id INTEGER NOT NULL REFERENCES events, name TEXT NOT NULL,
    cents INTEGER NOT NULL, seats INTEGER NOT NULL
  );
INSERT INTO "tickets" VALUES(1,1,'Standard',2400,60);
INSERT INTO "tickets" VALUES(2,1,'Reduced',1450,20);
INSERT INTO "tickets" VALUES(3,1,'Balcony',3200,12);
CREATE INDEX tickets_by_event ON tickets (event_id);
CREATE INDEX bookings_by_event ON bookings (event_id);
CREATE INDEX lines_by_ticket ON booking_lines (ticket_id);
