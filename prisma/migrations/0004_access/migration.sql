ALTER TABLE "users" ADD COLUMN "totp_secret" TEXT,
  ADD COLUMN "totp_last_step" INTEGER NOT NULL DEFAULT 0,
  ADD COLUMN "recovery_hashes" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "sso_issuer" TEXT,
  ADD COLUMN "sso_subject" TEXT,
  ADD COLUMN "last_sign_in_at" TIMESTAMPTZ(3);

ALTER TABLE "sessions" ADD COLUMN "last_active_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  ADD COLUMN "code_given" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "totp_draft" TEXT;

CREATE TABLE "sign_in_attempts" (
    "who" TEXT NOT NULL,
    "place" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "ends_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "sign_in_attempts_pkey" PRIMARY KEY ("who","place")
);

CREATE TABLE "audit_chain" (
    "position" BIGINT NOT NULL,
    "entry_id" BIGINT NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "audit_chain_pkey" PRIMARY KEY ("position")
);

CREATE TABLE "audit_head" (
    "position" BIGINT NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "audit_head_pkey" PRIMARY KEY ("position")
);

CREATE UNIQUE INDEX "audit_chain_entry_id_key" ON "audit_chain"("entry_id");

CREATE INDEX "audit_log_at_id_idx" ON "audit_log"("at", "id");

INSERT INTO audit_head VALUES (0, repeat('0', 64));

-- server/audit/verify-chain.ts works the same hash out for itself.
CREATE FUNCTION chain_audit_entry(e audit_log) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  tip audit_head;
BEGIN
  PERFORM pg_advisory_xact_lock(hashtext('audit chain'));
  -- Going on from the head keeps the gap in sight if the chain's end was cut off.
  SELECT * INTO tip FROM (
    SELECT position, hash FROM audit_head
    UNION ALL (SELECT position, hash FROM audit_chain ORDER BY position DESC LIMIT 1)
  ) ends ORDER BY position DESC LIMIT 1;
  tip.position := tip.position + 1;
  tip.hash := encode(sha256(convert_to(tip.hash || jsonb_build_array(
    e.id, (extract(epoch FROM e.at) * 1000)::bigint, e.actor_kind, e.actor_id, e.actor_name,
    e.action, e.subject_kind, e.subject_id, e.summary, e.details)::text, 'UTF8')), 'hex');
  INSERT INTO audit_chain VALUES (tip.position, e.id, tip.hash);
  -- Rewriting one row again and again in a transaction takes quadratic time, so only the last of a series does it.
  IF NOT EXISTS (SELECT FROM audit_log WHERE id = e.id + 1) OR EXISTS (SELECT FROM audit_chain WHERE entry_id = e.id + 1) THEN
    UPDATE audit_head SET position = tip.position, hash = tip.hash;
  END IF;
END $$;

CREATE FUNCTION chain_new_audit_entry() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF current_setting('transaction_isolation') <> 'read committed' THEN
    RAISE EXCEPTION 'An audit entry needs a read-committed transaction: a snapshot does not see the end of the chain';
  END IF;
  PERFORM chain_audit_entry(NEW);
  RETURN NULL;
END $$;

-- Deferred, so that the lock is held only while committing: an import that runs for minutes holds up nobody.
CREATE CONSTRAINT TRIGGER chained AFTER INSERT ON audit_log DEFERRABLE INITIALLY DEFERRED
  FOR EACH ROW EXECUTE FUNCTION chain_new_audit_entry();

DO $$
DECLARE
  e audit_log;
BEGIN
  FOR e IN SELECT * FROM audit_log ORDER BY id LOOP
    PERFORM chain_audit_entry(e);
  END LOOP;
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_chain
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER one_row BEFORE INSERT OR DELETE OR TRUNCATE ON audit_head
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER only_forwards BEFORE UPDATE ON audit_head
  FOR EACH ROW WHEN (NEW.position <= OLD.position) EXECUTE FUNCTION refuse_change();
