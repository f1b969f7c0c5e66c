CREATE FUNCTION digest_rows(entry_ids bigint[], line_ids bigint[]) RETURNS text LANGUAGE sql STABLE AS $$
  SELECT md5(concat(
    (SELECT string_agg(md5(e::text), '' ORDER BY id) FROM ledger_entries e WHERE id = ANY (entry_ids)),
    (SELECT string_agg(md5(l::text), '' ORDER BY id) FROM statement_lines l WHERE id = ANY (line_ids))))
$$;

-- No person can undo a closed match. It still ends when one of its rows moves on, and the close pack keeps it.
CREATE OR REPLACE FUNCTION guard_closed_matches() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed(m.account_id, 'its matches can''t be undone') FROM after m JOIN latest_periods p USING (account_id)
  WHERE m.id <= p.last_match_id AND m.day <= p.last_day AND (m.unmatched_by IS NOT NULL OR m.ended_at IS NULL);
  INSERT INTO late_changes (account_id, side, row_id, day, described)
  SELECT m.account_id, 'match', m.id, m.day, (SELECT to_jsonb(d) FROM describe_rows(m.entry_ids, m.line_ids, a.currency) d)
    || jsonb_build_object('digest', digest_rows(m.entry_ids, m.line_ids))
  FROM before m JOIN latest_periods p USING (account_id) JOIN accounts a ON a.id = m.account_id
  WHERE m.id <= p.last_match_id AND m.day <= p.last_day AND m.ended_at IS NULL;
  RETURN NULL;
END $$;

-- A match ends before its rows change, so only the commit can tell whether one of them did.
CREATE FUNCTION require_moved_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_closed(account_id, 'its matches can''t be undone') FROM matches
  WHERE id = NEW.row_id AND digest_rows(entry_ids, line_ids) = NEW.described->>'digest';
  RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER rows_moved AFTER INSERT ON late_changes DEFERRABLE INITIALLY DEFERRED
  FOR EACH ROW WHEN (NEW.side = 'match') EXECUTE FUNCTION require_moved_rows();
