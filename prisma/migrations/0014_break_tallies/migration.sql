CREATE TABLE "break_tallies" (
    "account_id" INTEGER NOT NULL,
    "since" DATE NOT NULL,
    "count" INTEGER NOT NULL,
    "stake" DECIMAL(40,12) NOT NULL,

    CONSTRAINT "break_tallies_pkey" PRIMARY KEY ("account_id","since")
);

INSERT INTO break_tallies
SELECT account_id, since, count(*), sum(abs(difference)) FROM breaks WHERE ended_at IS NULL GROUP BY 1, 2;

-- An update that opens or ends nothing, such as assigning, touches no tally and so waits for no import.
CREATE FUNCTION tally_breaks() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE format('INSERT INTO break_tallies AS t
    SELECT account_id, since, sum(sign), sum(sign * abs(difference))
    FROM (SELECT 1 AS sign, account_id, since, difference, ended_at FROM after %s) b
    WHERE ended_at IS NULL GROUP BY 1, 2 HAVING sum(sign) <> 0 OR sum(sign * abs(difference)) <> 0
    ON CONFLICT (account_id, since) DO UPDATE SET count = t.count + excluded.count, stake = t.stake + excluded.stake',
    CASE WHEN TG_OP = 'UPDATE' THEN 'UNION ALL SELECT -1, account_id, since, difference, ended_at FROM before' END);
  RETURN NULL;
END $$;

CREATE TRIGGER tally_new AFTER INSERT ON breaks REFERENCING NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION tally_breaks();
CREATE TRIGGER tally_changed AFTER UPDATE ON breaks REFERENCING OLD TABLE AS before NEW TABLE AS after
  FOR EACH STATEMENT EXECUTE FUNCTION tally_breaks();
