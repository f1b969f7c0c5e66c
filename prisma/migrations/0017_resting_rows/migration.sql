CREATE TABLE "resting_rows" (
    "account_id" INTEGER NOT NULL,
    "side" TEXT NOT NULL,
    "id" BIGINT NOT NULL,
    "day" DATE NOT NULL,
    "net" DECIMAL(30,12) NOT NULL,
    "candidate" BOOLEAN NOT NULL,
    "keys" TEXT[],

    CONSTRAINT "resting_rows_pkey" PRIMARY KEY ("account_id","side","id")
);

CREATE TABLE "touched_rows" (
    "account_id" INTEGER NOT NULL,
    "side" TEXT NOT NULL,
    "id" BIGINT NOT NULL,

    CONSTRAINT "touched_rows_pkey" PRIMARY KEY ("account_id","side","id")
);

INSERT INTO touched_rows
SELECT account_id, 'entry', unnest(open_entry_ids) FROM matching_states
UNION
SELECT account_id, 'line', unnest(open_line_ids) FROM matching_states;

DROP TRIGGER reopen ON matches;
DROP FUNCTION reopen_rows;
ALTER TABLE "matching_states" DROP COLUMN "open_entry_ids",
DROP COLUMN "open_line_ids",
ADD COLUMN "last_statement_day" DATE,
ADD COLUMN "matched_under" TEXT;

-- The argument is the side, entry or line.
CREATE FUNCTION touch_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO touched_rows SELECT account_id, TG_ARGV[0], id FROM changed ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;

CREATE TRIGGER touch AFTER UPDATE ON ledger_entries REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION touch_rows('entry');
CREATE TRIGGER touch AFTER UPDATE ON statement_lines REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION touch_rows('line');

-- The argument is a condition on the matches or breaks whose rows are touched.
CREATE FUNCTION touch_members() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format($query$
    WITH groups AS (SELECT account_id, entry_ids, line_ids FROM changed WHERE %s)
    INSERT INTO touched_rows
    SELECT account_id, 'entry', unnest(entry_ids) FROM groups UNION ALL SELECT account_id, 'line', unnest(line_ids) FROM groups
    ON CONFLICT DO NOTHING
  $query$, TG_ARGV[0]);
  RETURN NULL;
END $$;

CREATE TRIGGER touch_ended AFTER UPDATE ON matches REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION touch_members('ended_at IS NOT NULL');
CREATE TRIGGER touch_ended AFTER UPDATE ON breaks REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION touch_members('ended_at IS NOT NULL');
CREATE TRIGGER touch_by_hand AFTER INSERT ON matches REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION touch_members('made_by IS NOT NULL');
