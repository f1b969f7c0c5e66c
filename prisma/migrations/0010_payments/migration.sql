CREATE TABLE "manual_orders" (
    "action_id" BIGINT NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "reference" TEXT NOT NULL,
    "refs" TEXT[],
    "resends_id" BIGINT,
    "resends_key" TEXT,
    "quote" JSONB NOT NULL,
    "step" INTEGER NOT NULL DEFAULT 0,
    "attempt_id" UUID,
    "progress" JSONB NOT NULL DEFAULT '{}',
    "answer" JSONB,
    "provider_key" TEXT,
    "secret" TEXT,

    CONSTRAINT "manual_orders_pkey" PRIMARY KEY ("action_id")
);

CREATE TABLE "payment_limits" (
    "user_id" UUID NOT NULL,
    "currency" TEXT NOT NULL,
    "per_payment" DECIMAL(30,12) NOT NULL,
    "per_day" DECIMAL(30,12) NOT NULL,

    CONSTRAINT "payment_limits_pkey" PRIMARY KEY ("user_id","currency")
);

CREATE TABLE "lookup_answers" (
    "connection_id" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "rows" JSONB NOT NULL,
    "fetched_at" TIMESTAMPTZ(3) NOT NULL,
    "kept_until" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "lookup_answers_pkey" PRIMARY KEY ("connection_id","key")
);

CREATE UNIQUE INDEX "manual_orders_reference_key" ON "manual_orders"("reference");

CREATE INDEX "manual_orders_provider_key_idx" ON "manual_orders"("provider_key");

CREATE INDEX "manual_orders_resends_id_idx" ON "manual_orders"("resends_id");

CREATE INDEX "manual_orders_resends_key_idx" ON "manual_orders"("resends_key");

ALTER TABLE "manual_orders" ADD CONSTRAINT "manual_orders_action_id_fkey" FOREIGN KEY ("action_id") REFERENCES "actions"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "manual_orders" ADD CONSTRAINT "manual_orders_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "payment_limits" ADD CONSTRAINT "payment_limits_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "lookup_answers" ADD CONSTRAINT "lookup_answers_connection_id_fkey" FOREIGN KEY ("connection_id") REFERENCES "connections"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

