-- What failover goes by.

-- Sendings that were in flight when the connection ended. Such a message goes out on its own.
ALTER TABLE messages ADD COLUMN drops INTEGER NOT NULL DEFAULT 0;
-- 1 while it must stay with messages.provider, which left a copy unanswered and may have taken it.
ALTER TABLE messages ADD COLUMN tied INTEGER NOT NULL DEFAULT 0;
-- The providers that have refused it for reasons of their own, with commas between.
ALTER TABLE messages ADD COLUMN refused_by TEXT;

-- Each time that a provider was set aside or taken back. `trace` shows those that fall in a message's wait.
CREATE TABLE judgements (
    provider TEXT NOT NULL,
    at INTEGER NOT NULL,
    set_aside INTEGER NOT NULL,
    text TEXT NOT NULL
) STRICT;
CREATE INDEX judgements_by_provider ON judgements (provider, at);

-- Its address and system_id, by which a renamed provider is recognised. Every provider with stored rows has a row here.
ALTER TABLE providers ADD COLUMN account TEXT;
INSERT OR IGNORE INTO providers (name)
SELECT provider FROM messages WHERE provider IS NOT NULL
UNION SELECT provider FROM long_messages WHERE provider IS NOT NULL
UNION SELECT provider FROM strays;
