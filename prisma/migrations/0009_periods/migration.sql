-- CreateEnum
CREATE TYPE "period_state" AS ENUM ('prepared', 'closed', 'reopened');

-- AlterTable
ALTER TABLE "ledger_entries" ADD COLUMN     "original_amount" DECIMAL(30,12),
ADD COLUMN     "original_currency" TEXT,
ADD COLUMN     "rate" DECIMAL(30,12);

-- CreateTable
CREATE TABLE "periods" (
    "id" SERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "previous_id" INTEGER,
    "first_day" DATE NOT NULL,
    "last_day" DATE NOT NULL,
    "state" "period_state" NOT NULL,
    "figures" JSONB NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "note" TEXT,
    "preparer_id" UUID NOT NULL,
    "preparer_name" TEXT NOT NULL,
    "prepared_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "signer_id" UUID,
    "signer_name" TEXT,
    "signed_at" TIMESTAMPTZ(3),
    "last_entry_id" BIGINT,
    "last_line_id" BIGINT,
    "last_match_id" BIGINT,
    "last_import_id" INTEGER,
    "last_change_id" BIGINT,
    "reopen_action_id" BIGINT,

    CONSTRAINT "periods_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "period_items" (
    "period_id" INTEGER NOT NULL,
    "section" TEXT NOT NULL,
    "position" BIGINT NOT NULL,
    "day" DATE NOT NULL,
    "what" TEXT NOT NULL,
    "break_id" BIGINT,
    "ledger" TEXT,
    "statement" TEXT,
    "detail" TEXT,
    "amount" DECIMAL(30,12) NOT NULL,
    "currency" TEXT NOT NULL,
    "late" BOOLEAN NOT NULL,

    CONSTRAINT "period_items_pkey" PRIMARY KEY ("period_id","section","position")
);

-- CreateTable
CREATE TABLE "late_changes" (
    "id" BIGSERIAL NOT NULL,
    "account_id" INTEGER NOT NULL,
    "side" TEXT NOT NULL,
    "row_id" BIGINT NOT NULL,
    "day" DATE NOT NULL,
    "status" "status",
    "net" DECIMAL(30,12),
    "described" JSONB,

    CONSTRAINT "late_changes_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "bank_proposals" (
    "transaction_id" BIGINT NOT NULL,
    "kind" TEXT NOT NULL,
    "connection_id" INTEGER NOT NULL,
    "reference_key" TEXT NOT NULL,
    "line_id" BIGINT NOT NULL,
    "entry_id" BIGINT,
    "action_id" BIGINT NOT NULL,

    CONSTRAINT "bank_proposals_pkey" PRIMARY KEY ("transaction_id","kind")
);

-- CreateIndex
CREATE INDEX "periods_account_id_state_last_day_idx" ON "periods"("account_id", "state", "last_day");

-- CreateIndex
CREATE INDEX "late_changes_row_id_side_id_idx" ON "late_changes"("row_id", "side", "id");

-- CreateIndex
CREATE INDEX "late_changes_account_id_id_idx" ON "late_changes"("account_id", "id");

-- CreateIndex
CREATE UNIQUE INDEX "bank_proposals_action_id_key" ON "bank_proposals"("action_id");

-- CreateIndex
CREATE UNIQUE INDEX "bank_proposals_reference_key_connection_id_key" ON "bank_proposals"("reference_key", "connection_id");

-- AddForeignKey
ALTER TABLE "periods" ADD CONSTRAINT "periods_account_id_fkey" FOREIGN KEY ("account_id") REFERENCES "accounts"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "period_items" ADD CONSTRAINT "period_items_period_id_fkey" FOREIGN KEY ("period_id") REFERENCES "periods"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE periods
  ADD CONSTRAINT days_in_order CHECK (first_day <= last_day),
  ADD CONSTRAINT second_person CHECK (signer_id <> preparer_id),
  ADD CONSTRAINT nothing_unexplained CHECK (coalesce((figures->'closing'->>'unexplained')::numeric = 0, false)),
  ADD CONSTRAINT signed_first CHECK (state = 'prepared' OR num_nulls(signer_id, signer_name, signed_at,
    last_entry_id, last_line_id, last_match_id, last_import_id, last_change_id) = 0);

-- Each account's latest closed period. Everything up to its last day is locked.
CREATE VIEW latest_periods AS
  SELECT DISTINCT ON (account_id) id, account_id, last_day, last_entry_id, last_line_id, last_match_id, last_import_id, last_change_id
  FROM periods WHERE state = 'closed' ORDER BY account_id, last_day DESC;

-- The program shows the message of an SD001 to the user as it is.
CREATE FUNCTION refuse_closed(account int, consequence text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION USING ERRCODE = 'SD001', MESSAGE = (
    SELECT format('%s is closed through %s, so %s. Book a correction in the open period, or ask to reopen under Periods.',
      a.name, to_char(p.last_day, 'FMDD Mon YYYY'), consequence)
    FROM accounts a JOIN latest_periods p ON p.account_id = a.id WHERE a.id = account);
END $$;

CREATE FUNCTION guard_period() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  account int := coalesce(OLD.account_id, NEW.account_id);
  latest record;
  may_change text[];
BEGIN
  PERFORM pg_advisory_xact_lock(hashtext('account'), account);
  IF TG_OP = 'DELETE' AND OLD.state = 'prepared' THEN RETURN OLD; END IF;
  SELECT * INTO latest FROM latest_periods WHERE account_id = account;

  IF TG_OP = 'INSERT' OR OLD.state = 'prepared' THEN
    IF NEW.previous_id IS DISTINCT FROM latest.id OR NEW.first_day <> latest.last_day + 1
      OR EXISTS (SELECT FROM periods WHERE account_id = account AND state = 'prepared' AND id <> NEW.id) THEN
      RAISE EXCEPTION USING ERRCODE = 'SD001', MESSAGE = 'A period begins on the day after the last closed one, and one is prepared at a time.';
    END IF;
  END IF;

  IF TG_OP = 'INSERT' AND NEW.state = 'prepared' THEN
    RETURN NEW;
  ELSIF OLD.state = 'prepared' AND NEW.state = 'closed' AND NEW.figures - 'counts' = OLD.figures - 'counts' THEN
    may_change := ARRAY['state', 'figures', 'signer_id', 'signer_name', 'signed_at',
      'last_entry_id', 'last_line_id', 'last_match_id', 'last_import_id', 'last_change_id'];
  ELSIF OLD.id = latest.id AND NEW.state = 'reopened' AND EXISTS (SELECT FROM actions WHERE id = NEW.reopen_action_id
      AND kind = 'reopen_period' AND subject = 'period:' || OLD.id AND state = 'approved' AND decider_id IS NOT NULL) THEN
    may_change := ARRAY['state', 'reopen_action_id'];
  END IF;
  IF to_jsonb(NEW) - may_change = to_jsonb(OLD) - may_change THEN RETURN NEW; END IF;
  RAISE EXCEPTION USING ERRCODE = 'SD001',
    MESSAGE = 'A period''s record never changes. The latest closed one can be reopened, with a second person''s approval.';
END $$;

CREATE TRIGGER guarded BEFORE INSERT OR UPDATE OR DELETE ON periods FOR EACH ROW EXECUTE FUNCTION guard_period();
CREATE TRIGGER never_truncated BEFORE TRUNCATE ON periods FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON period_items
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON late_changes
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CREATE FUNCTION guard_period_items() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed(account_id, 'nothing can be added to its lists') FROM periods
  WHERE state <> 'prepared' AND id IN (SELECT period_id FROM added);
  RETURN NULL;
END $$;

CREATE TRIGGER before_signing AFTER INSERT ON period_items REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION guard_period_items();

-- The two sides of a match or break, as a report words them.
CREATE FUNCTION describe_rows(entry_ids bigint[], line_ids bigint[], own_currency text)
RETURNS TABLE (ledger text, ledger_net numeric, statement text, statement_net numeric) LANGUAGE sql STABLE AS $$
  SELECT * FROM
    (SELECT string_agg(reference, ', ' ORDER BY id),
       coalesce(sum(net) FILTER (WHERE status = 'completed' AND currency = own_currency), 0)
     FROM ledger_entries WHERE id = ANY (entry_ids)) e,
    (SELECT string_agg(coalesce(nullif(array_to_string(refs, ' '), ''),
         -- The quotation marks tell masking which parts are not references.
         '“' || translate(coalesce(description, counterparty), '“”', '""') || '”', 'No reference'), ', ' ORDER BY id),
       coalesce(sum(net) FILTER (WHERE status = 'completed' AND currency = own_currency), 0)
     FROM statement_lines WHERE id = ANY (line_ids)) l
$$;

-- Nothing below fires on an insert: a new row of closed days is late by its id alone.

-- The argument is the side, entry or line.
CREATE FUNCTION record_late_changes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NOT EXISTS (SELECT FROM latest_periods WHERE account_id IN (SELECT account_id FROM before)) THEN RETURN NULL; END IF;
  -- Planned afresh each time: a plan kept from a small change would be quadratic on a large one.
  EXECUTE format($query$
    WITH changed AS (
      SELECT b.account_id, b.id, b.day, b.status, b.net,
        (a.account_id, a.amount, a.currency) <> (b.account_id, b.amount, b.currency)
          OR (a.status = b.status AND b.day <= p.last_day AND b.id <= p.%I AND NOT EXISTS (
            SELECT FROM late_changes c WHERE c.row_id = b.id AND c.side = $1 AND c.id > p.last_change_id)) AS restated
      FROM before b FULL JOIN after a USING (id) JOIN latest_periods p ON p.account_id = b.account_id
      WHERE least(a.day, b.day) <= p.last_day AND (a.account_id, a.day, a.status, a.amount, a.fee, a.net, a.currency)
        IS DISTINCT FROM (b.account_id, b.day, b.status, b.amount, b.fee, b.net, b.currency)),
    recorded AS (
      INSERT INTO late_changes (account_id, side, row_id, day, status, net) SELECT account_id, $1, id, day, status, net FROM changed)
    SELECT refuse_closed(account_id, 'the money and dates of its rows can''t be restated') FROM changed WHERE restated IS NOT FALSE
  $query$, 'last_' || TG_ARGV[0] || '_id') USING TG_ARGV[0];
  RETURN NULL;
END $$;

CREATE TRIGGER late AFTER UPDATE ON ledger_entries REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION record_late_changes('entry');
CREATE TRIGGER late AFTER UPDATE ON statement_lines REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION record_late_changes('line');

CREATE FUNCTION keep_closed_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed(g.account_id, 'its rows can''t be withdrawn') FROM gone g JOIN latest_periods p USING (account_id)
  WHERE g.id <= CASE TG_ARGV[0] WHEN 'entry' THEN p.last_entry_id ELSE p.last_line_id END
    AND p.last_day >= coalesce((SELECT c.day FROM late_changes c
      WHERE c.row_id = g.id AND c.side = TG_ARGV[0] AND c.id > p.last_change_id ORDER BY c.id LIMIT 1), g.day);
  RETURN NULL;
END $$;

CREATE TRIGGER closed AFTER DELETE ON ledger_entries REFERENCING OLD TABLE AS gone
  FOR EACH STATEMENT EXECUTE FUNCTION keep_closed_rows('entry');
CREATE TRIGGER closed AFTER DELETE ON statement_lines REFERENCING OLD TABLE AS gone
  FOR EACH STATEMENT EXECUTE FUNCTION keep_closed_rows('line');

CREATE FUNCTION refuse_closed_import(import int) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed(i.account_id, 'an import with rows of those days can''t be withdrawn')
  FROM imports i JOIN latest_periods p USING (account_id)
  WHERE i.id = import AND i.id <= p.last_import_id AND i.first_day <= p.last_day;
END $$;

CREATE FUNCTION keep_closed_import() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed_import(OLD.id);
  RETURN NEW;
END $$;

CREATE TRIGGER closed BEFORE UPDATE OF withdrawn_at ON imports FOR EACH ROW EXECUTE FUNCTION keep_closed_import();

-- No person can undo a closed match. It still ends when one of its rows moves on, and the close pack keeps it.
CREATE FUNCTION guard_closed_matches() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed(m.account_id, 'its matches can''t be undone') FROM after m JOIN latest_periods p USING (account_id)
  WHERE m.id <= p.last_match_id AND m.day <= p.last_day AND (m.unmatched_by IS NOT NULL OR m.ended_at IS NULL);
  INSERT INTO late_changes (account_id, side, row_id, day, described)
  SELECT m.account_id, 'match', m.id, m.day, (SELECT to_jsonb(d) FROM describe_rows(m.entry_ids, m.line_ids, a.currency) d)
  FROM before m JOIN latest_periods p USING (account_id) JOIN accounts a ON a.id = m.account_id
  WHERE m.id <= p.last_match_id AND m.day <= p.last_day AND m.ended_at IS NULL;
  RETURN NULL;
END $$;

CREATE TRIGGER closed AFTER UPDATE ON matches REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION guard_closed_matches();
CREATE TRIGGER record_fixed BEFORE UPDATE OF id, day, rule, evidence, made_by, note ON matches
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
