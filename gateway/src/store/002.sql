-- A stray of the kind 'waiting' is a receipt whose id a response that is still due may turn out to give again.
CREATE INDEX waiting_receipts ON strays (provider, stored_at) WHERE kind = 'waiting';
