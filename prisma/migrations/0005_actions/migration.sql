CREATE TYPE "action_state" AS ENUM ('waiting', 'approved', 'sending', 'accepted', 'unknown', 'done', 'refused', 'stopped', 'rejected', 'withdrawn', 'expired', 'replaced');

CREATE TABLE "actions" (
    "id" BIGSERIAL NOT NULL,
    "kind" TEXT NOT NULL,
    "command" JSONB NOT NULL,
    "effect" TEXT NOT NULL,
    "facts" JSONB NOT NULL,
    "amount" DECIMAL(30,12),
    "currency" TEXT,
    "subject" TEXT NOT NULL,
    "subject_name" TEXT NOT NULL,
    "subject_path" TEXT,
    "reason" TEXT NOT NULL,
    "requester_id" UUID,
    "requester_name" TEXT NOT NULL,
    "request_key" TEXT,
    "request_hash" TEXT,
    "requested_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "replaces_id" BIGINT,
    "needs_approval" BOOLEAN NOT NULL,
    "state" "action_state" NOT NULL,
    "live_key" TEXT,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "decider_id" UUID,
    "decider_name" TEXT,
    "decided_at" TIMESTAMPTZ(3),
    "decision_note" TEXT,
    "attempt_id" UUID,
    "status_before" TEXT,
    "sent_at" TIMESTAMPTZ(3),
    "handle" TEXT,
    "due_at" TIMESTAMPTZ(3),
    "looks" INTEGER NOT NULL DEFAULT 0,
    "changed_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "message" TEXT,
    "result_reference" TEXT,

    CONSTRAINT "actions_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "approval_policies" (
    "kind" TEXT NOT NULL,
    "policy" JSONB NOT NULL,

    CONSTRAINT "approval_policies_pkey" PRIMARY KEY ("kind")
);

CREATE UNIQUE INDEX "actions_replaces_id_key" ON "actions"("replaces_id");

CREATE UNIQUE INDEX "actions_live_key_key" ON "actions"("live_key");

CREATE INDEX "actions_subject_idx" ON "actions"("subject");

CREATE INDEX "actions_state_id_idx" ON "actions"("state", "id");

CREATE INDEX "actions_due_at_idx" ON "actions"("due_at");

CREATE UNIQUE INDEX "actions_requester_id_request_key_key" ON "actions"("requester_id", "request_key");

ALTER TABLE "actions" ADD CONSTRAINT "actions_replaces_id_fkey" FOREIGN KEY ("replaces_id") REFERENCES "actions"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE actions
  ADD CONSTRAINT second_person CHECK (decider_id <> requester_id),
  ADD CONSTRAINT approved_first CHECK (
    NOT needs_approval OR decider_id IS NOT NULL OR state IN ('waiting', 'withdrawn', 'expired')),
  ADD CONSTRAINT attempt_stored_first CHECK (attempt_id IS NOT NULL OR state NOT IN ('sending', 'accepted', 'unknown'));

CREATE FUNCTION guard_action() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  may_change text[] := ARRAY['state', 'live_key', 'due_at', 'looks', 'changed_at', 'message', 'handle', 'result_reference'];
BEGIN
  IF TG_OP = 'UPDATE' THEN
    IF OLD.state = 'waiting' THEN
      may_change := may_change || ARRAY['decider_id', 'decider_name', 'decided_at', 'decision_note', 'expires_at'];
    ELSIF OLD.state = 'approved' THEN
      may_change := may_change || ARRAY['attempt_id', 'status_before', 'sent_at'];
    END IF;
    IF OLD.live_key IS NULL OR to_jsonb(NEW) - may_change <> to_jsonb(OLD) - may_change THEN
      RAISE EXCEPTION 'What an action asks for, and how it ended, can''t change: make a new request';
    END IF;
    -- Only a call that certainly sent nothing goes back to approved. One that may have arrived never does.
    IF NEW.state <> OLD.state AND NOT (CASE OLD.state
      WHEN 'waiting' THEN NEW.state IN ('approved', 'rejected', 'withdrawn', 'expired')
      WHEN 'approved' THEN NEW.state IN ('sending', 'done', 'stopped', 'withdrawn', 'expired', 'replaced')
      WHEN 'sending' THEN NEW.state IN ('approved', 'accepted', 'unknown', 'done', 'refused')
      ELSE NEW.state IN ('accepted', 'unknown', 'done', 'refused') END)
    THEN
      RAISE EXCEPTION 'An action can''t go from % to %', OLD.state, NEW.state;
    END IF;
  END IF;
  IF NEW.state IN ('waiting', 'approved', 'sending', 'accepted', 'unknown') THEN
    NEW.live_key := NEW.kind || ' ' || NEW.subject;
  ELSE
    NEW.live_key := NULL;
    NEW.due_at := NULL;
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER guarded BEFORE INSERT OR UPDATE ON actions FOR EACH ROW EXECUTE FUNCTION guard_action();
CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE ON actions FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
