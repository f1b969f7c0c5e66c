CREATE TABLE "attachments" (
    "id" BIGSERIAL NOT NULL,
    "owner_kind" TEXT NOT NULL,
    "owner_id" BIGINT NOT NULL,
    "file_id" UUID NOT NULL,
    "added_by" TEXT NOT NULL,
    "added_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "attachments_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "cases" (
    "id" BIGSERIAL NOT NULL,
    "kind" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "live_key" TEXT,
    "connection_id" INTEGER NOT NULL,
    "transaction_id" BIGINT,
    "customer" JSONB,
    "identity_id" TEXT,
    "by_hand" BOOLEAN NOT NULL,
    "held" BOOLEAN NOT NULL DEFAULT false,
    "released_by" TEXT,
    "since" TIMESTAMPTZ(3) NOT NULL,
    "opened_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "due_at" TIMESTAMPTZ(3) NOT NULL,
    "assignee_id" UUID,
    "snoozed_until" TIMESTAMPTZ(3),
    "escalated_at" TIMESTAMPTZ(3),
    "finding" TEXT,
    "with_provider" BOOLEAN NOT NULL DEFAULT false,
    "kyc" TEXT,
    "kyc_at" TIMESTAMPTZ(3),
    "closed_at" TIMESTAMPTZ(3),
    "outcome" TEXT,

    CONSTRAINT "cases_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "case_events" (
    "id" BIGSERIAL NOT NULL,
    "case_id" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "actor_name" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "note" TEXT,

    CONSTRAINT "case_events_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "customer_checks" (
    "connection_id" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "phone" TEXT NOT NULL,
    "due_at" TIMESTAMPTZ(3),
    "checked_at" TIMESTAMPTZ(3),
    "failures" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "customer_checks_pkey" PRIMARY KEY ("connection_id","key")
);

CREATE TABLE "alerts" (
    "id" BIGSERIAL NOT NULL,
    "cause" TEXT NOT NULL,
    "live_key" TEXT,
    "text" TEXT NOT NULL,
    "path" TEXT NOT NULL,
    "raised_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "cleared_at" TIMESTAMPTZ(3),

    CONSTRAINT "alerts_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "alert_deliveries" (
    "alert_id" BIGINT NOT NULL,
    "channel" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "due_at" TIMESTAMPTZ(3),
    "sent_at" TIMESTAMPTZ(3),
    "error" TEXT,

    CONSTRAINT "alert_deliveries_pkey" PRIMARY KEY ("alert_id","channel")
);

CREATE UNIQUE INDEX "attachments_file_id_key" ON "attachments"("file_id");

CREATE INDEX "attachments_owner_kind_owner_id_idx" ON "attachments"("owner_kind", "owner_id");

CREATE UNIQUE INDEX "cases_live_key_key" ON "cases"("live_key");

CREATE INDEX "cases_subject_idx" ON "cases"("subject");

CREATE INDEX "cases_closed_at_id_idx" ON "cases"("closed_at", "id");

CREATE INDEX "case_events_case_id_id_idx" ON "case_events"("case_id", "id");

CREATE INDEX "customer_checks_connection_id_due_at_idx" ON "customer_checks"("connection_id", "due_at");

CREATE UNIQUE INDEX "alerts_live_key_key" ON "alerts"("live_key");

CREATE INDEX "alert_deliveries_channel_due_at_idx" ON "alert_deliveries"("channel", "due_at");

ALTER TABLE "attachments" ADD CONSTRAINT "attachments_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "case_events" ADD CONSTRAINT "case_events_case_id_fkey" FOREIGN KEY ("case_id") REFERENCES "cases"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "alert_deliveries" ADD CONSTRAINT "alert_deliveries_alert_id_fkey" FOREIGN KEY ("alert_id") REFERENCES "alerts"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE cases ADD CONSTRAINT live_while_open
  CHECK (live_key IS NOT DISTINCT FROM CASE WHEN closed_at IS NULL THEN subject END);

CREATE TRIGGER closed_for_good BEFORE UPDATE ON cases
  FOR EACH ROW WHEN (OLD.closed_at IS NOT NULL) EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON cases
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON case_events
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON attachments
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
