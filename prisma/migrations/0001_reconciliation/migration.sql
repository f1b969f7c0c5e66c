
CREATE TYPE "role" AS ENUM ('admin', 'finance', 'compliance', 'supervisor', 'auditor');

CREATE TYPE "status" AS ENUM ('pending', 'on_hold', 'completed', 'failed', 'cancelling', 'cancelled', 'reversed', 'unknown');

CREATE TYPE "file_kind" AS ENUM ('ledger', 'statement');

CREATE TYPE "run_state" AS ENUM ('queued', 'running', 'done', 'failed');

CREATE TYPE "match_rule" AS ENUM ('reference', 'batch', 'description', 'sole_candidate');

CREATE TYPE "break_kind" AS ENUM ('amount_mismatch', 'fee_mismatch', 'currency_mismatch', 'status_mismatch', 'duplicate', 'ambiguous', 'missing_in_ledger', 'missing_on_statement');

CREATE TABLE "users" (
    "id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "role" "role" NOT NULL,
    "password_hash" TEXT,
    "disabled_at" TIMESTAMPTZ(3),
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "users_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "sessions" (
    "id" UUID NOT NULL,
    "user_id" UUID NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "sessions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "links" (
    "token_hash" TEXT NOT NULL,
    "user_id" UUID,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "links_pkey" PRIMARY KEY ("token_hash")
);

CREATE TABLE "settings" (
    "key" TEXT NOT NULL,
    "value" JSONB NOT NULL,

    CONSTRAINT "settings_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "audit_log" (
    "id" BIGSERIAL NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "actor_kind" TEXT NOT NULL,
    "actor_id" TEXT,
    "actor_name" TEXT NOT NULL,
    "action" TEXT NOT NULL,
    "subject_kind" TEXT NOT NULL,
    "subject_id" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "details" JSONB NOT NULL,

    CONSTRAINT "audit_log_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "files" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "size" INTEGER NOT NULL,
    "sha256" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "files_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "file_chunks" (
    "file_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "file_chunks_pkey" PRIMARY KEY ("file_id","position")
);

CREATE TABLE "accounts" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "name_key" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "time_zone" TEXT NOT NULL,
    "date_window_days" INTEGER NOT NULL DEFAULT 3,
    "tolerance" DECIMAL(30,12) NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "accounts_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "uploads" (
    "id" UUID NOT NULL,
    "account_id" INTEGER NOT NULL,
    "kind" "file_kind" NOT NULL,
    "file_id" UUID NOT NULL,
    "owner_id" TEXT,
    "answers" JSONB NOT NULL,
    "revision" INTEGER NOT NULL DEFAULT 1,
    "reading" JSONB,
    "percent" INTEGER NOT NULL DEFAULT 0,
    "run_id" UUID,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "uploads_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "runs" (
    "id" UUID NOT NULL,
    "account_id" INTEGER NOT NULL,
    "actor" JSONB NOT NULL,
    "state" "run_state" NOT NULL DEFAULT 'queued',
    "step" TEXT,
    "percent" INTEGER NOT NULL DEFAULT 0,
    "result" JSONB,
    "error" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "imports" (
    "id" SERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "run_id" UUID NOT NULL,
    "kind" "file_kind" NOT NULL,
    "file_id" UUID NOT NULL,
    "rows" INTEGER NOT NULL DEFAULT 0,
    "added" INTEGER NOT NULL DEFAULT 0,
    "updated" INTEGER NOT NULL DEFAULT 0,
    "first_day" DATE,
    "last_day" DATE,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "imports_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "ledger_entries" (
    "id" BIGSERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "import_id" INTEGER,
    "day" DATE NOT NULL,
    "at" TIMESTAMPTZ(3),
    "status" "status" NOT NULL,
    "reference" TEXT NOT NULL,
    "reference_key" TEXT NOT NULL,
    "provider_reference" TEXT,
    "provider_key" TEXT,
    "batch" TEXT,
    "batch_key" TEXT,
    "amount" DECIMAL(30,12) NOT NULL,
    "fee" DECIMAL(30,12) NOT NULL,
    "net" DECIMAL(30,12) NOT NULL,
    "currency" TEXT NOT NULL,
    "counterparty" TEXT,
    "party_key" TEXT,
    "kind" TEXT,
    "description" TEXT,
    "counter_account" TEXT NOT NULL,

    CONSTRAINT "ledger_entries_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "ledger_status_changes" (
    "id" BIGSERIAL NOT NULL,
    "entry_id" BIGINT NOT NULL,
    "from_status" "status" NOT NULL,
    "to_status" "status" NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "ledger_status_changes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "statement_lines" (
    "id" BIGSERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "import_id" INTEGER NOT NULL,
    "line_number" INTEGER NOT NULL,
    "day" DATE NOT NULL,
    "at" TIMESTAMPTZ(3),
    "status" "status" NOT NULL,
    "status_text" TEXT,
    "earlier_statuses" "status"[],
    "refs" TEXT[],
    "ref_keys" TEXT[],
    "amount" DECIMAL(30,12) NOT NULL,
    "fee" DECIMAL(30,12),
    "net" DECIMAL(30,12) NOT NULL,
    "currency" TEXT NOT NULL,
    "counterparty" TEXT,
    "party_key" TEXT,
    "description" TEXT,
    "balance" DECIMAL(30,12),

    CONSTRAINT "statement_lines_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "matches" (
    "id" BIGSERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "day" DATE NOT NULL,
    "rule" "match_rule" NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "ended_at" TIMESTAMPTZ(3),
    "end_reason" TEXT,
    "entry_ids" BIGINT[],
    "line_ids" BIGINT[],
    "evidence" TEXT,
    "difference" DECIMAL(30,12) NOT NULL,

    CONSTRAINT "matches_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "breaks" (
    "id" BIGSERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "day" DATE NOT NULL,
    "kind" "break_kind" NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "ended_at" TIMESTAMPTZ(3),
    "end_reason" TEXT,
    "entry_ids" BIGINT[],
    "line_ids" BIGINT[],
    "related_entry_ids" BIGINT[],
    "evidence" TEXT,
    "difference" DECIMAL(30,12) NOT NULL,

    CONSTRAINT "breaks_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "matching_states" (
    "account_id" INTEGER NOT NULL,
    "last_entry_id" BIGINT NOT NULL,
    "last_line_id" BIGINT NOT NULL,
    "open_entry_ids" BIGINT[],
    "open_line_ids" BIGINT[],
    "reference_lengths" INTEGER[],

    CONSTRAINT "matching_states_pkey" PRIMARY KEY ("account_id")
);

CREATE TABLE "entry_placements" (
    "entry_id" BIGINT NOT NULL,
    "match_id" BIGINT,
    "break_id" BIGINT,

    CONSTRAINT "entry_placements_pkey" PRIMARY KEY ("entry_id")
);

CREATE TABLE "line_placements" (
    "line_id" BIGINT NOT NULL,
    "match_id" BIGINT,
    "break_id" BIGINT,

    CONSTRAINT "line_placements_pkey" PRIMARY KEY ("line_id")
);

CREATE UNIQUE INDEX "users_email_key" ON "users"("email");

CREATE INDEX "sessions_user_id_idx" ON "sessions"("user_id");

CREATE INDEX "audit_log_subject_kind_subject_id_idx" ON "audit_log"("subject_kind", "subject_id");

CREATE UNIQUE INDEX "accounts_name_key_key" ON "accounts"("name_key");

CREATE INDEX "uploads_account_id_idx" ON "uploads"("account_id");

CREATE INDEX "uploads_run_id_idx" ON "uploads"("run_id");

CREATE INDEX "runs_account_id_created_at_idx" ON "runs"("account_id", "created_at");

CREATE INDEX "imports_account_id_idx" ON "imports"("account_id");

CREATE INDEX "imports_file_id_idx" ON "imports"("file_id");

CREATE INDEX "ledger_entries_account_id_day_idx" ON "ledger_entries"("account_id", "day");

CREATE UNIQUE INDEX "ledger_entries_reference_key_account_id_key" ON "ledger_entries"("reference_key", "account_id");

CREATE INDEX "ledger_status_changes_entry_id_idx" ON "ledger_status_changes"("entry_id");

CREATE INDEX "statement_lines_account_id_day_idx" ON "statement_lines"("account_id", "day");

CREATE INDEX "matches_account_id_day_idx" ON "matches"("account_id", "day");

CREATE INDEX "breaks_account_id_ended_at_day_idx" ON "breaks"("account_id", "ended_at", "day");

ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "links" ADD CONSTRAINT "links_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "users"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "file_chunks" ADD CONSTRAINT "file_chunks_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "uploads" ADD CONSTRAINT "uploads_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "uploads" ADD CONSTRAINT "uploads_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "uploads" ADD CONSTRAINT "uploads_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "runs" ADD CONSTRAINT "runs_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "imports" ADD CONSTRAINT "imports_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "imports" ADD CONSTRAINT "imports_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "imports" ADD CONSTRAINT "imports_file_id_fkey" FOREIGN KEY ("file_id") REFERENCES "files"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE INDEX ledger_entries_by_provider_key ON ledger_entries (provider_key) WHERE provider_key IS NOT NULL;
CREATE INDEX ledger_entries_by_batch_key ON ledger_entries (batch_key) WHERE batch_key IS NOT NULL;

-- Compressing chunks would take longer than the rest of an upload.
ALTER TABLE file_chunks ALTER COLUMN bytes SET STORAGE EXTERNAL;

ALTER TABLE matches ADD CONSTRAINT matches_two_sides CHECK (cardinality(entry_ids) > 0 AND cardinality(line_ids) > 0);
ALTER TABLE breaks ADD CONSTRAINT breaks_not_empty CHECK (cardinality(entry_ids) + cardinality(line_ids) > 0);

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% is append-only: this % is not allowed', TG_TABLE_NAME, lower(TG_OP);
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_log
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON ledger_status_changes
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON accounts
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON ledger_entries
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON statement_lines
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON matches
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON breaks
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CREATE FUNCTION guard_ledger_entry() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  may_change text[] := ARRAY['status'];
BEGIN
  IF OLD.provider_key IS NULL THEN may_change := may_change || ARRAY['provider_reference', 'provider_key']; END IF;
  IF OLD.batch_key IS NULL THEN may_change := may_change || ARRAY['batch', 'batch_key']; END IF;
  IF to_jsonb(NEW) - may_change <> to_jsonb(OLD) - may_change THEN
    RAISE EXCEPTION 'ledger_entries is append-only: book a correction as a new entry';
  END IF;
  IF NEW.status <> OLD.status THEN
    INSERT INTO ledger_status_changes (entry_id, from_status, to_status) VALUES (OLD.id, OLD.status, NEW.status);
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER append_only BEFORE UPDATE ON ledger_entries FOR EACH ROW EXECUTE FUNCTION guard_ledger_entry();

-- A match or break never changes its rows or comes back to life. It ends, and another may begin.
CREATE TRIGGER rows_fixed BEFORE UPDATE OF account_id, entry_ids, line_ids, difference ON matches
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER rows_fixed BEFORE UPDATE OF account_id, entry_ids, line_ids, difference ON breaks
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER ends_once BEFORE UPDATE OF ended_at ON matches
  FOR EACH ROW WHEN (OLD.ended_at IS NOT NULL) EXECUTE FUNCTION refuse_change();
CREATE TRIGGER ends_once BEFORE UPDATE OF ended_at ON breaks
  FOR EACH ROW WHEN (OLD.ended_at IS NOT NULL) EXECUTE FUNCTION refuse_change();

-- Once for each statement, not for each row. The argument names the placements' column: match_id or break_id.
CREATE FUNCTION place_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('INSERT INTO entry_placements (entry_id, %I)
    SELECT unnest(entry_ids), id FROM changed WHERE ended_at IS NULL', TG_ARGV[0]);
  EXECUTE format('INSERT INTO line_placements (line_id, %I)
    SELECT unnest(line_ids), id FROM changed WHERE ended_at IS NULL ORDER BY 1', TG_ARGV[0]);
  RETURN NULL;
END $$;

CREATE FUNCTION release_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('DELETE FROM entry_placements
    WHERE entry_id = ANY (ARRAY(SELECT unnest(entry_ids) FROM changed WHERE ended_at IS NOT NULL))
      AND %I IN (SELECT id FROM changed WHERE ended_at IS NOT NULL)', TG_ARGV[0]);
  EXECUTE format('DELETE FROM line_placements
    WHERE line_id = ANY (ARRAY(SELECT unnest(line_ids) FROM changed WHERE ended_at IS NOT NULL))
      AND %I IN (SELECT id FROM changed WHERE ended_at IS NOT NULL)', TG_ARGV[0]);
  RETURN NULL;
END $$;

CREATE TRIGGER place AFTER INSERT ON matches REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION place_rows('match_id');
CREATE TRIGGER place AFTER INSERT ON breaks REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION place_rows('break_id');
CREATE TRIGGER release AFTER UPDATE ON matches REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION release_rows('match_id');
CREATE TRIGGER release AFTER UPDATE ON breaks REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION release_rows('break_id');

CREATE FUNCTION reopen_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE matching_states s SET
    open_entry_ids = open_entry_ids
      || ARRAY(SELECT unnest(entry_ids) FROM changed WHERE account_id = s.account_id AND ended_at IS NOT NULL),
    open_line_ids = open_line_ids
      || ARRAY(SELECT unnest(line_ids) FROM changed WHERE account_id = s.account_id AND ended_at IS NOT NULL)
  WHERE account_id IN (SELECT account_id FROM changed WHERE ended_at IS NOT NULL);
  RETURN NULL;
END $$;

CREATE TRIGGER reopen AFTER UPDATE ON matches REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION reopen_rows();
