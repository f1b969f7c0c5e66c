ALTER TYPE "match_rule" ADD VALUE 'manual';
ALTER TYPE "match_rule" ADD VALUE 'adjustment';
ALTER TYPE "match_rule" ADD VALUE 'booking_rule';

ALTER TABLE "accounts" ADD COLUMN "tolerance_percent" DECIMAL(30,12) NOT NULL DEFAULT 0,
ADD COLUMN "booking_rules" JSONB NOT NULL DEFAULT '[]',
ADD COLUMN "fee_schedule" JSONB NOT NULL DEFAULT '[]';

ALTER TABLE "matches" ADD COLUMN "made_by" TEXT,
ADD COLUMN "note" TEXT,
ADD COLUMN "action_id" BIGINT,
ADD COLUMN "unmatched_by" TEXT;

ALTER TABLE "breaks" ADD COLUMN "since" DATE,
ADD COLUMN "owner_id" UUID,
ADD COLUMN "disputed_at" TIMESTAMPTZ(3),
ADD COLUMN "dispute_note" TEXT,
ADD COLUMN "earlier_ids" BIGINT[] DEFAULT ARRAY[]::BIGINT[],
ADD COLUMN "ended_by" TEXT;
UPDATE "breaks" SET "since" = "day";
ALTER TABLE "breaks" ALTER COLUMN "since" SET NOT NULL;

ALTER TABLE "matching_states" ADD COLUMN "ended_break_ids" BIGINT[] DEFAULT ARRAY[]::BIGINT[];

CREATE TABLE "break_notes" (
    "id" BIGSERIAL NOT NULL,
    "break_id" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "author" TEXT NOT NULL,
    "event" TEXT,
    "text" TEXT,

    CONSTRAINT "break_notes_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "rule_versions" (
    "account_id" INTEGER NOT NULL,
    "version" INTEGER NOT NULL,
    "rules" JSONB NOT NULL,
    "changes" TEXT[],
    "reason" TEXT NOT NULL,
    "changed_by" TEXT NOT NULL,
    "approved_by" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "rule_versions_pkey" PRIMARY KEY ("account_id","version")
);

CREATE INDEX "break_notes_break_id_idx" ON "break_notes"("break_id");

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON break_notes
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON rule_versions
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

-- Only a person can match rows of one side with each other, such as a debit and its return.
ALTER TABLE matches DROP CONSTRAINT matches_two_sides;
ALTER TABLE matches ADD CONSTRAINT matches_two_sides CHECK (
  (cardinality(entry_ids) > 0 AND cardinality(line_ids) > 0)
  OR (made_by IS NOT NULL AND difference = 0 AND cardinality(entry_ids) + cardinality(line_ids) > 1));

CREATE INDEX matches_undone ON matches (account_id) WHERE unmatched_by IS NOT NULL;
CREATE INDEX matches_with_difference ON matches (account_id, day) WHERE difference <> 0;
CREATE INDEX matches_by_hand ON matches (account_id, day) WHERE made_by IS NOT NULL;

CREATE INDEX breaks_open_by_age ON breaks (since, id) WHERE ended_at IS NULL;
CREATE INDEX breaks_open_by_size ON breaks (abs(difference), id) WHERE ended_at IS NULL;
CREATE INDEX breaks_open_of_account ON breaks (account_id, since, id) WHERE ended_at IS NULL;
CREATE INDEX breaks_open_by_difference ON breaks (account_id, difference, day) WHERE ended_at IS NULL;
CREATE INDEX breaks_open_of_owner ON breaks (owner_id, since, id) WHERE ended_at IS NULL AND owner_id IS NOT NULL;

CREATE FUNCTION remember_ended_breaks() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE matching_states s
  SET ended_break_ids = ended_break_ids || ARRAY(SELECT id FROM changed WHERE account_id = s.account_id AND ended_at IS NOT NULL)
  WHERE account_id IN (SELECT account_id FROM changed WHERE ended_at IS NOT NULL);
  RETURN NULL;
END $$;

CREATE TRIGGER remember AFTER UPDATE ON breaks REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION remember_ended_breaks();
