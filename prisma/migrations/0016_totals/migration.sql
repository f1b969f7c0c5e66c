CREATE TABLE "day_totals" (
    "account_id" INTEGER NOT NULL,
    "side" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "currency" TEXT NOT NULL,
    "status" "status" NOT NULL,
    "count" INTEGER NOT NULL,
    "net" DECIMAL(40,12) NOT NULL,

    CONSTRAINT "day_totals_pkey" PRIMARY KEY ("account_id","side","day","currency","status")
);

CREATE TABLE "match_totals" (
    "account_id" INTEGER NOT NULL,
    "rule" "match_rule" NOT NULL,
    "count" INTEGER NOT NULL,
    "tolerated" INTEGER NOT NULL,
    "difference" DECIMAL(40,12) NOT NULL,

    CONSTRAINT "match_totals_pkey" PRIMARY KEY ("account_id","rule")
);

INSERT INTO day_totals
SELECT account_id, 'entry', day, currency, status, count(*), sum(net) FROM ledger_entries GROUP BY 1, 3, 4, 5
UNION ALL
SELECT account_id, 'line', day, currency, status, count(*), sum(net) FROM statement_lines GROUP BY 1, 3, 4, 5;

INSERT INTO match_totals
SELECT account_id, rule, count(*), count(*) FILTER (WHERE difference <> 0), sum(difference)
FROM matches WHERE ended_at IS NULL GROUP BY 1, 2;

-- The argument is the side, entry or line.
CREATE FUNCTION total_days() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  part text := 'SELECT account_id, day, currency, status, %1$s count(*) AS count, %1$s sum(net) AS net FROM %2$I GROUP BY 1, 2, 3, 4';
BEGIN
  EXECUTE format('INSERT INTO day_totals AS t
    SELECT account_id, $1, day, currency, status, sum(count), sum(net) FROM (%s) parts
    GROUP BY 1, 3, 4, 5 HAVING sum(count) <> 0 OR sum(net) <> 0
    ON CONFLICT (account_id, side, day, currency, status) DO UPDATE SET count = t.count + excluded.count, net = t.net + excluded.net',
    concat_ws(' UNION ALL ',
      CASE WHEN TG_OP <> 'DELETE' THEN format(part, '+', 'after') END,
      CASE WHEN TG_OP <> 'INSERT' THEN format(part, '-', 'before') END)) USING TG_ARGV[0];
  IF TG_OP <> 'INSERT' THEN
    DELETE FROM day_totals WHERE count = 0 AND account_id = ANY (ARRAY(SELECT DISTINCT account_id FROM before));
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER total_new AFTER INSERT ON ledger_entries REFERENCING NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION total_days('entry');
CREATE TRIGGER total_changed AFTER UPDATE ON ledger_entries REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION total_days('entry');
CREATE TRIGGER total_gone AFTER DELETE ON ledger_entries REFERENCING OLD TABLE AS before
  FOR EACH STATEMENT EXECUTE FUNCTION total_days('entry');
CREATE TRIGGER total_new AFTER INSERT ON statement_lines REFERENCING NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION total_days('line');
CREATE TRIGGER total_changed AFTER UPDATE ON statement_lines REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION total_days('line');
CREATE TRIGGER total_gone AFTER DELETE ON statement_lines REFERENCING OLD TABLE AS before
  FOR EACH STATEMENT EXECUTE FUNCTION total_days('line');

CREATE FUNCTION total_matches() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('INSERT INTO match_totals AS t
    SELECT account_id, rule, sum(sign), coalesce(sum(sign) FILTER (WHERE difference <> 0), 0),
      coalesce(sum(sign * difference) FILTER (WHERE difference <> 0), 0)
    FROM (SELECT 1 AS sign, account_id, rule, difference, ended_at FROM after %s) m
    WHERE ended_at IS NULL GROUP BY 1, 2 HAVING sum(sign) <> 0
    ON CONFLICT (account_id, rule) DO UPDATE
    SET count = t.count + excluded.count, tolerated = t.tolerated + excluded.tolerated, difference = t.difference + excluded.difference',
    CASE WHEN TG_OP = 'UPDATE' THEN 'UNION ALL SELECT -1, account_id, rule, difference, ended_at FROM before' END);
  RETURN NULL;
END $$;

CREATE TRIGGER total_new AFTER INSERT ON matches REFERENCING NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION total_matches();
CREATE TRIGGER total_changed AFTER UPDATE ON matches REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION total_matches();

CREATE INDEX ledger_entries_still_open ON ledger_entries (account_id, day)
  WHERE status IN ('pending', 'on_hold', 'cancelling', 'unknown');
