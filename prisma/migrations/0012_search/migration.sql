CREATE TABLE "entry_search" (
    "id" BIGINT NOT NULL,
    "keys" TEXT[],
    "name" TEXT,

    CONSTRAINT "entry_search_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "entry_search_keys_idx" ON "entry_search" USING GIN ("keys");

CREATE TABLE "line_search" (
    "id" BIGINT NOT NULL,
    "keys" TEXT[],
    "name" TEXT,

    CONSTRAINT "line_search_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "line_search_keys_idx" ON "line_search" USING GIN ("keys");

CREATE TABLE "unindexed_rows" (
    "key" BIGSERIAL NOT NULL,
    "side" TEXT NOT NULL,
    "first_id" BIGINT NOT NULL,
    "last_id" BIGINT NOT NULL,

    CONSTRAINT "unindexed_rows_pkey" PRIMARY KEY ("key")
);

-- Names are found by the beginnings of their words. Trigrams would read long lists for common syllables.
CREATE FUNCTION name_words(names text) RETURNS tsvector LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
  RETURN array_to_tsvector(array_remove(string_to_array(translate(left(names, 400), '|', ' '), ' '), ''));

CREATE INDEX entry_search_words ON entry_search USING gin (name_words(name)) WHERE name IS NOT NULL;
CREATE INDEX line_search_words ON line_search USING gin (name_words(name)) WHERE name IS NOT NULL;
CREATE INDEX transactions_words ON transactions USING gin (name_words(names));

-- A party key that starts with a digit is a phone or account number, which is only found whole.
CREATE VIEW entry_search_source AS
  SELECT id, array_remove(ARRAY['#' || left(party_key, 200), '=' || trim_scale(abs(amount))], NULL) AS keys,
    CASE WHEN party_key COLLATE "C" >= ':' THEN party_key END AS name
  FROM ledger_entries;

CREATE VIEW line_search_source AS
  SELECT id, ref_keys || array_remove(ARRAY['#' || left(party_key, 200), '=' || trim_scale(abs(amount))], NULL) AS keys,
    CASE WHEN party_key COLLATE "C" >= ':' THEN party_key END AS name
  FROM statement_lines;

-- The sequence before and after a statement bounds the ids that it wrote, at no cost for each row. Another
-- transaction's ids may lie between, which only indexes those twice.
CREATE FUNCTION note_unindexed() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  newest bigint := coalesce(pg_sequence_last_value(pg_get_serial_sequence(TG_TABLE_NAME, 'id')::regclass), 0);
  setting text := 'settledesk.newest_' || TG_ARGV[0];
BEGIN
  IF TG_WHEN = 'BEFORE' THEN
    PERFORM set_config(setting, newest::text, true);
  ELSIF newest > current_setting(setting)::bigint THEN
    INSERT INTO unindexed_rows (side, first_id, last_id) VALUES (TG_ARGV[0], current_setting(setting)::bigint + 1, newest);
  END IF;
  RETURN NULL;
END $$;

CREATE FUNCTION note_restated() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO unindexed_rows (side, first_id, last_id) VALUES ('line', NEW.id, NEW.id);
  RETURN NULL;
END $$;

CREATE FUNCTION unindex_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('DELETE FROM %I WHERE id = ANY (ARRAY(SELECT id FROM gone))', TG_ARGV[0] || '_search');
  RETURN NULL;
END $$;

CREATE TRIGGER index_from BEFORE INSERT ON ledger_entries FOR EACH STATEMENT EXECUTE FUNCTION note_unindexed('entry');
CREATE TRIGGER index_to AFTER INSERT ON ledger_entries FOR EACH STATEMENT EXECUTE FUNCTION note_unindexed('entry');
CREATE TRIGGER unindex AFTER DELETE ON ledger_entries REFERENCING OLD TABLE AS gone
  FOR EACH STATEMENT EXECUTE FUNCTION unindex_rows('entry');
CREATE TRIGGER index_from BEFORE INSERT ON statement_lines FOR EACH STATEMENT EXECUTE FUNCTION note_unindexed('line');
CREATE TRIGGER index_to AFTER INSERT ON statement_lines FOR EACH STATEMENT EXECUTE FUNCTION note_unindexed('line');
CREATE TRIGGER unindex AFTER DELETE ON statement_lines REFERENCING OLD TABLE AS gone
  FOR EACH STATEMENT EXECUTE FUNCTION unindex_rows('line');
CREATE TRIGGER index_again AFTER UPDATE ON statement_lines FOR EACH ROW
  WHEN ((OLD.ref_keys, OLD.party_key, OLD.amount) IS DISTINCT FROM (NEW.ref_keys, NEW.party_key, NEW.amount))
  EXECUTE FUNCTION note_restated();
