-- Each holds only what retention has yet to remove, so the hourly round never reads what it has already cleared.
CREATE INDEX transaction_events_raw_kept ON transaction_events (seen_at) WHERE raw <> '';
CREATE INDEX callbacks_processed ON callbacks (processed_at) WHERE state = 'processed';
