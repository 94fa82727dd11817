-- 1 once its receipt has reported the failure of another part, which asked for none. It gets no further receipt.
ALTER TABLE messages ADD COLUMN told_of_part INTEGER NOT NULL DEFAULT 0;
