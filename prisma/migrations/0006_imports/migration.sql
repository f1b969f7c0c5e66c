CREATE TYPE "source_kind" AS ENUM ('sftp', 'provider');

ALTER TABLE "uploads" ADD COLUMN     "from_layout" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "needs_person" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "read_with" JSONB,
ADD COLUMN     "source" "source_kind",
ADD COLUMN     "use_layout" BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE "runs" ADD COLUMN     "withdrawal_reason" TEXT,
ADD COLUMN     "withdraws_id" INTEGER;

ALTER TABLE "imports" ADD COLUMN     "closing_balance" DECIMAL(30,12),
ADD COLUMN     "from_list" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "has_seconds" BOOLEAN,
ADD COLUMN     "opening_balance" DECIMAL(30,12),
ADD COLUMN     "withdrawn_at" TIMESTAMPTZ(3);

CREATE TABLE "sightings" (
    "id" BIGSERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "kind" "file_kind" NOT NULL,
    "import_id" INTEGER,
    "before_change" BOOLEAN NOT NULL,
    "status" "status" NOT NULL,
    "with_provider" BOOLEAN NOT NULL,
    "with_batch" BOOLEAN NOT NULL,
    "row_ids" BIGINT[],
    "line_numbers" INTEGER[],

    CONSTRAINT "sightings_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "line_versions" (
    "line_id" BIGINT NOT NULL,
    "import_id" INTEGER NOT NULL,
    "status" "status" NOT NULL,
    "line" JSONB NOT NULL,

    CONSTRAINT "line_versions_pkey" PRIMARY KEY ("line_id","import_id")
);

CREATE TABLE "withdrawn_rows" (
    "kind" "file_kind" NOT NULL,
    "id" BIGINT NOT NULL,
    "import_id" INTEGER NOT NULL,
    "content" JSONB NOT NULL,

    CONSTRAINT "withdrawn_rows_pkey" PRIMARY KEY ("kind","id")
);

CREATE TABLE "undone_status_changes" (
    "change_id" BIGINT NOT NULL,

    CONSTRAINT "undone_status_changes_pkey" PRIMARY KEY ("change_id")
);

CREATE TABLE "layouts" (
    "id" SERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "kind" "file_kind" NOT NULL,
    "shape_key" TEXT NOT NULL,
    "headers" TEXT[],
    "sheets" TEXT[],
    "answers" JSONB NOT NULL,
    "import_id" INTEGER NOT NULL,
    "saved_by" TEXT NOT NULL,
    "saved_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "layouts_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "statement_sources" (
    "account_id" INTEGER NOT NULL,
    "kind" "source_kind" NOT NULL,
    "settings" JSONB NOT NULL,
    "secret" TEXT,
    "every_minutes" INTEGER,
    "due_at" TIMESTAMPTZ(3),
    "revision" INTEGER NOT NULL DEFAULT 1,
    "wanted" JSONB,
    "built_through" TEXT,
    "done_at" TIMESTAMPTZ(3),
    "outcome" TEXT,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "failing_since" TIMESTAMPTZ(3),
    "error" TEXT,

    CONSTRAINT "statement_sources_pkey" PRIMARY KEY ("account_id")
);

CREATE TABLE "remote_files" (
    "account_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "stamp" TEXT NOT NULL,
    "seen_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "sha256" TEXT,

    CONSTRAINT "remote_files_pkey" PRIMARY KEY ("account_id","name","stamp")
);

CREATE INDEX "sightings_account_id_kind_idx" ON "sightings"("account_id", "kind");

CREATE UNIQUE INDEX "layouts_account_id_kind_shape_key_key" ON "layouts"("account_id", "kind", "shape_key");

CREATE INDEX "remote_files_account_id_sha256_idx" ON "remote_files"("account_id", "sha256");

ALTER TABLE "layouts" ADD CONSTRAINT "layouts_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "statement_sources" ADD CONSTRAINT "statement_sources_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "runs" ADD CONSTRAINT "runs_withdraws_id_fkey" FOREIGN KEY ("withdraws_id") REFERENCES "imports"("id") ON DELETE SET NULL ON UPDATE CASCADE;

CREATE INDEX statement_lines_still_open ON statement_lines (account_id, day)
  WHERE status IN ('pending', 'on_hold', 'cancelling', 'unknown');

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON withdrawn_rows
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON imports
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- The argument is the rows' kind in the archive.
CREATE FUNCTION refuse_unarchived() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (SELECT id FROM gone EXCEPT SELECT id FROM withdrawn_rows WHERE kind = TG_ARGV[0]::file_kind) THEN
    RAISE EXCEPTION '% is append-only: a row leaves it only when its import is withdrawn', TG_TABLE_NAME;
  END IF;
  RETURN NULL;
END $$;

DROP TRIGGER never_deleted ON ledger_entries;
DROP TRIGGER never_deleted ON statement_lines;
CREATE TRIGGER never_truncated BEFORE TRUNCATE ON ledger_entries FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER never_truncated BEFORE TRUNCATE ON statement_lines FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER archived_first AFTER DELETE ON ledger_entries REFERENCING OLD TABLE AS gone
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_unarchived('ledger');
CREATE TRIGGER archived_first AFTER DELETE ON statement_lines REFERENCING OLD TABLE AS gone
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_unarchived('statement');

-- The transaction that withdraws an import may also hand an entry to another import, and blank what was filled in.
CREATE OR REPLACE FUNCTION guard_ledger_entry() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  may_change text[] := ARRAY['status'];
BEGIN
  IF OLD.provider_key IS NULL THEN may_change := may_change || ARRAY['provider_reference', 'provider_key']; END IF;
  IF OLD.batch_key IS NULL THEN may_change := may_change || ARRAY['batch', 'batch_key']; END IF;
  IF to_jsonb(NEW) - may_change <> to_jsonb(OLD) - may_change THEN
    may_change := may_change || ARRAY['import_id'];
    IF NEW.provider_key IS NULL THEN may_change := may_change || ARRAY['provider_reference', 'provider_key']; END IF;
    IF NEW.batch_key IS NULL THEN may_change := may_change || ARRAY['batch', 'batch_key']; END IF;
    IF to_jsonb(NEW) - may_change <> to_jsonb(OLD) - may_change
      OR NOT EXISTS (SELECT FROM imports WHERE account_id = OLD.account_id AND withdrawn_at = now()::timestamptz(3)) THEN
      RAISE EXCEPTION 'ledger_entries is append-only: book a correction as a new entry';
    END IF;
  END IF;
  IF NEW.status <> OLD.status THEN
    INSERT INTO ledger_status_changes (entry_id, from_status, to_status) VALUES (OLD.id, OLD.status, NEW.status);
  END IF;
  RETURN NEW;
END $$;
