-- Times are milliseconds since the Unix epoch. Clients and providers go by their names.

-- One row for each submit_sm that a client was given an id for.
CREATE TABLE messages (
    id INTEGER PRIMARY KEY AUTOINCREMENT, -- the client's message id
    client TEXT NOT NULL,
    client_sequence INTEGER NOT NULL,
    link INTEGER NOT NULL,                -- the connection that it came on
    pdu BLOB NOT NULL,                    -- as the client sent it
    received_at INTEGER NOT NULL,
    expires_at INTEGER NOT NULL,
    -- held: waits for its other parts. sending: may be on the wire. accepted: the provider has it.
    state TEXT NOT NULL,                  -- queued, held, sending, accepted or done
    lane TEXT NOT NULL,                   -- the providers that may take it, cheapest first
    turn INTEGER NOT NULL,                -- its place in the queue
    due_at INTEGER,                       -- when its wait ends; once accepted, its next poll
    long_id INTEGER,
    part INTEGER,
    throttles INTEGER NOT NULL DEFAULT 0,
    doubts INTEGER NOT NULL DEFAULT 0,    -- sendings that got no response
    carrier INTEGER,                      -- the message that it went out in: itself, or a joined first part
    provider TEXT,
    provider_sequence INTEGER,
    provider_id TEXT,
    provider_key TEXT,                    -- provider_id in the form that receipts are matched by
    sent_at INTEGER,
    accepted_at INTEGER,
    outcome INTEGER,                      -- the latest message_state
    err TEXT,
    done_at INTEGER,
    confirmed_at INTEGER                  -- when the client last confirmed a receipt
) STRICT;
CREATE INDEX queue ON messages (lane, client, turn) WHERE state = 'queued';
CREATE INDEX deadlines ON messages (due_at) WHERE state IN ('queued', 'held');
CREATE INDEX in_flight ON messages (id) WHERE state = 'sending';
CREATE INDEX polls ON messages (provider, due_at) WHERE state = 'accepted' AND due_at IS NOT NULL;
CREATE INDEX provider_ids ON messages (provider_key, provider) WHERE provider_key IS NOT NULL;
CREATE INDEX parts ON messages (long_id, part) WHERE long_id IS NOT NULL;

-- Ten digits, which clients' receipt parsers expect at most, and no id that an earlier database gave out lately.
INSERT INTO sqlite_sequence (name, seq) VALUES ('messages', unixepoch());

CREATE TABLE long_messages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    client TEXT NOT NULL,
    link INTEGER NOT NULL,
    source TEXT NOT NULL,
    destination TEXT NOT NULL,
    client_reference INTEGER NOT NULL,
    total INTEGER NOT NULL,
    started_at INTEGER NOT NULL,
    provider TEXT,                        -- set when the first part goes out
    reference INTEGER
) STRICT;
CREATE INDEX long_messages_by_phone ON long_messages (destination, client, client_reference, started_at);

-- The reference of the latest long message to each phone.
CREATE TABLE phones (
    destination TEXT PRIMARY KEY,
    reference INTEGER NOT NULL,
    used_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX phones_by_age ON phones (used_at);

-- What `trace` tells beyond a message's own columns.
CREATE TABLE events (
    message INTEGER NOT NULL,
    at INTEGER NOT NULL,
    kind TEXT NOT NULL,                   -- note, or doubt for a possible duplicate
    text TEXT NOT NULL
) STRICT;
CREATE INDEX events_by_message ON events (message);
CREATE INDEX doubts ON events (message) WHERE kind = 'doubt';

-- Receipts and incoming messages that their client has yet to confirm.
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    client TEXT NOT NULL,
    link INTEGER NOT NULL,                -- the connection that it is kept for, or 0 for any
    message INTEGER,
    pdu BLOB NOT NULL,
    stored_at INTEGER NOT NULL,
    due_at INTEGER NOT NULL,              -- 0 until an attempt fails
    failures INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX outbox_by_client ON outbox (client, link, due_at);

-- What providers delivered and no client could be given.
CREATE TABLE strays (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    provider TEXT NOT NULL,
    kind TEXT NOT NULL,                   -- unmatched, ambiguous, repeated or incoming
    label TEXT NOT NULL,                  -- a receipt's id, or an incoming message's destination
    provider_key TEXT,
    pdu BLOB NOT NULL,
    stored_at INTEGER NOT NULL
) STRICT;
CREATE INDEX strays_by_key ON strays (provider_key, provider);

-- binds: what `status` shows. routes, matching: the settings that the queue and the strays were sorted by.
CREATE TABLE notes (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;
