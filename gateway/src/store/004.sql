-- 1 if its client spoke SMPP 3.3, and so was given an id of 8 octets.
ALTER TABLE messages ADD COLUMN has_short_id INTEGER NOT NULL DEFAULT 0;
