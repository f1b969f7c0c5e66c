CREATE TYPE "callback_state" AS ENUM ('waiting', 'processed', 'failed');

CREATE TYPE "event_source" AS ENUM ('callback', 'sync', 'requery', 'person');

ALTER TABLE "accounts" ADD COLUMN     "connection_id" INTEGER,
ADD COLUMN     "low_balance" DECIMAL(30,12);

CREATE TABLE "connections" (
    "id" SERIAL NOT NULL,
    "provider" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "name_key" TEXT NOT NULL,
    "settings" TEXT NOT NULL,
    "callback_token" TEXT NOT NULL,
    "callback_hash" TEXT NOT NULL,
    "token" TEXT,
    "token_expires_at" TIMESTAMPTZ(3),
    "paused_at" TIMESTAMPTZ(3),
    "quiet_until" TIMESTAMPTZ(3),
    "synced_to" TIMESTAMPTZ(3),
    "polled_entry_id" BIGINT NOT NULL DEFAULT 0,
    "refused_at" TIMESTAMPTZ(3),
    "refused_reason" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "connections_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "chores" (
    "connection_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "hastened" BOOLEAN NOT NULL DEFAULT false,
    "done_at" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "failing_since" TIMESTAMPTZ(3),
    "error" TEXT,

    CONSTRAINT "chores_pkey" PRIMARY KEY ("connection_id","name")
);

CREATE TABLE "exchanges" (
    "id" BIGSERIAL NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "operation" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "request" TEXT,
    "status" INTEGER,
    "reply" TEXT,
    "error" TEXT,
    "duration_ms" INTEGER NOT NULL,

    CONSTRAINT "exchanges_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "reference_tables" (
    "connection_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "columns" TEXT[],
    "rows" JSONB NOT NULL,
    "fetched_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "reference_tables_pkey" PRIMARY KEY ("connection_id","name")
);

CREATE TABLE "callbacks" (
    "id" BIGSERIAL NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "signed" BOOLEAN NOT NULL,
    "query" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "received_at" TIMESTAMPTZ(3) NOT NULL,
    "deliveries" INTEGER NOT NULL DEFAULT 1,
    "state" "callback_state" NOT NULL DEFAULT 'waiting',
    "processed_at" TIMESTAMPTZ(3),
    "refs" TEXT[],
    "error" TEXT,

    CONSTRAINT "callbacks_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sync_ranges" (
    "id" BIGSERIAL NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "from_at" TIMESTAMPTZ(3) NOT NULL,
    "to_at" TIMESTAMPTZ(3) NOT NULL,
    "cursor" TEXT,
    "pages" INTEGER NOT NULL DEFAULT 0,
    "rows" INTEGER NOT NULL DEFAULT 0,
    "requested_by" TEXT,
    "stopped" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "ended_at" TIMESTAMPTZ(3),

    CONSTRAINT "sync_ranges_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "requeries" (
    "connection_id" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "provider_reference" TEXT,
    "reference" TEXT,
    "due_at" TIMESTAMPTZ(3),
    "urgent_at" TIMESTAMPTZ(3),
    "requested_by" TEXT,
    "misses" INTEGER NOT NULL DEFAULT 0,
    "error" TEXT,

    CONSTRAINT "requeries_pkey" PRIMARY KEY ("connection_id","key")
);

CREATE TABLE "transactions" (
    "id" BIGSERIAL NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "provider_reference" TEXT,
    "provider_key" TEXT,
    "reference" TEXT,
    "reference_key" TEXT,
    "other_references" JSONB NOT NULL,
    "status" "status" NOT NULL,
    "provider_status" TEXT NOT NULL,
    "message" TEXT,
    "unknown_words" TEXT,
    "status_at" TIMESTAMPTZ(3) NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "kind" TEXT,
    "amount" DECIMAL(30,12),
    "fee" DECIMAL(30,12),
    "currency" TEXT,
    "received_amount" DECIMAL(30,12),
    "received_currency" TEXT,
    "rate" TEXT,
    "sender" JSONB,
    "receiver" JSONB,
    "search_keys" TEXT[],
    "names" TEXT NOT NULL,

    CONSTRAINT "transactions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "transaction_events" (
    "id" BIGSERIAL NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "transaction_id" BIGINT,
    "key" TEXT NOT NULL,
    "source" "event_source" NOT NULL,
    "requested_by" TEXT,
    "unsigned" BOOLEAN NOT NULL,
    "historic" BOOLEAN NOT NULL,
    "status" "status" NOT NULL,
    "provider_status" TEXT NOT NULL,
    "message" TEXT,
    "status_at" TIMESTAMPTZ(3),
    "seen_at" TIMESTAMPTZ(3) NOT NULL,
    "confirmed_at" TIMESTAMPTZ(3) NOT NULL,
    "facts" JSONB NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "raw" TEXT NOT NULL,

    CONSTRAINT "transaction_events_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "balance_snapshots" (
    "account_id" INTEGER NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "available" DECIMAL(30,12) NOT NULL,
    "others" JSONB NOT NULL,

    CONSTRAINT "balance_snapshots_pkey" PRIMARY KEY ("account_id","at")
);

CREATE UNIQUE INDEX "connections_name_key_key" ON "connections"("name_key");

CREATE UNIQUE INDEX "connections_callback_hash_key" ON "connections"("callback_hash");

CREATE INDEX "exchanges_connection_id_at_id_idx" ON "exchanges"("connection_id", "at", "id");

CREATE INDEX "callbacks_connection_id_state_id_idx" ON "callbacks"("connection_id", "state", "id");

CREATE INDEX "callbacks_connection_id_id_idx" ON "callbacks"("connection_id", "id");

CREATE UNIQUE INDEX "callbacks_connection_id_fingerprint_key" ON "callbacks"("connection_id", "fingerprint");

CREATE INDEX "sync_ranges_connection_id_idx" ON "sync_ranges"("connection_id");

CREATE INDEX "requeries_connection_id_due_at_idx" ON "requeries"("connection_id", "due_at");

CREATE INDEX "transactions_reference_key_connection_id_idx" ON "transactions"("reference_key", "connection_id");

CREATE INDEX "transactions_created_at_id_idx" ON "transactions"("created_at", "id");

CREATE INDEX "transactions_connection_id_created_at_id_idx" ON "transactions"("connection_id", "created_at", "id");

CREATE INDEX "transactions_status_created_at_id_idx" ON "transactions"("status", "created_at", "id");

CREATE INDEX "transactions_search_keys_idx" ON "transactions" USING GIN ("search_keys");

CREATE UNIQUE INDEX "transactions_provider_key_connection_id_key" ON "transactions"("provider_key", "connection_id");

CREATE INDEX "transaction_events_key_connection_id_idx" ON "transaction_events"("key", "connection_id");

CREATE INDEX "transaction_events_transaction_id_idx" ON "transaction_events"("transaction_id");

CREATE UNIQUE INDEX "accounts_connection_id_currency_key" ON "accounts"("connection_id", "currency");

ALTER TABLE "chores" ADD CONSTRAINT "chores_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "exchanges" ADD CONSTRAINT "exchanges_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "reference_tables" ADD CONSTRAINT "reference_tables_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "sync_ranges" ADD CONSTRAINT "sync_ranges_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "requeries" ADD CONSTRAINT "requeries_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "transactions" ADD CONSTRAINT "transactions_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "transaction_events" ADD CONSTRAINT "transaction_events_transaction_id_fkey" FOREIGN KEY ("transaction_id") REFERENCES "transactions"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "balance_snapshots" ADD CONSTRAINT "balance_snapshots_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "accounts" ADD CONSTRAINT "accounts_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE SET NULL ON UPDATE CASCADE;

CREATE INDEX transactions_flagged ON transactions (created_at, id) WHERE unknown_words IS NOT NULL;
CREATE INDEX requeries_urgent ON requeries (connection_id, urgent_at) WHERE urgent_at IS NOT NULL;
