import { wakeDueActions, workAction } from "@/server/actions/work-action";
import { checkAlerts, removeOldAlerts } from "@/server/alerts/check-alerts";
import { removeExpiredSignIns } from "@/server/auth/sessions";
import { proposeFromBank } from "@/server/bank-references/propose-from-bank";
import { processCallbacks } from "@/server/callbacks/process-callbacks";
import { checkCustomers } from "@/server/compliance/check-customers";
import { db } from "@/server/db/client";
import { removeOldAnswers } from "@/server/lookups/run-lookup";
import { removeOldMessages } from "@/server/operations/remove-old-messages";
import { bookOrder } from "@/server/paying/book-order";
import { queueBooking } from "@/server/paying/follow-payments";
import { executeRun, giveUpRun } from "@/server/reconciliation/execute-run";
import { indexBooks } from "@/server/search/book-index";
import { giveUpFetched, giveUpPreview } from "@/server/statements/give-up-reading";
import { previewUpload } from "@/server/statements/preview-upload";
import { fetchStatements, wakeSources } from "@/server/statements/sources/fetch-statements";
import { importFetched } from "@/server/statements/sources/import-fetched";
import { removeAbandonedUploads } from "@/server/statements/uploads";
import { wakeConnections, workConnection } from "@/server/sync/work-connection";
import type { Jobs } from "./enqueue";

/** A job may run twice, after a crash, so each must be safe to repeat. */
export const TASKS: { [Name in keyof Jobs]: (payload: Jobs[Name]) => Promise<void> } = {
  fetch_statements: ({ accountId }) => fetchStatements(accountId),
  wake_sources: wakeSources,
  book_order: ({ actionId }) => bookOrder(actionId),
  check_alerts: checkAlerts,
  check_customers: checkCustomers,
  import_fetched: ({ accountId }) => importFetched(accountId),
  index_books: indexBooks,
  preview_upload: ({ uploadId }) => previewUpload(uploadId),
  process_callbacks: ({ connectionId }) => processCallbacks(connectionId),
  propose_from_bank: proposeFromBank,
  wake_actions: wakeDueActions,
  work_action: ({ actionId }) => workAction(actionId),
  wake_connections: wakeConnections,
  work_connection: ({ connectionId }) => workConnection(connectionId),
  reconcile: ({ runId }) => executeRun(runId),
  async tidy_up() {
    await removeAbandonedUploads();
    await removeOldAnswers();
    await removeOldAlerts();
    await removeOldMessages();
    await removeExpiredSignIns();
  },
};

/** For jobs that someone is waiting on, once their attempts are used up. The others are queued again by a schedule. */
export const WHEN_GIVEN_UP: Partial<typeof TASKS> = {
  // A payment that was sent must reach the books, however long its obstacle lasts.
  book_order: ({ actionId }) => queueBooking(db(), actionId),
  import_fetched: ({ accountId }) => giveUpFetched(accountId),
  preview_upload: ({ uploadId }) => giveUpPreview(uploadId),
  reconcile: ({ runId }) => giveUpRun(runId),
};

/** In crontab form and UTC. With several workers, each still fires once. */
export const SCHEDULE: { [Name in keyof Jobs]?: string } = {
  check_alerts: "* * * * *",
  check_customers: "* * * * *",
  index_books: "* * * * *",
  wake_actions: "* * * * *",
  wake_connections: "* * * * *",
  wake_sources: "* * * * *",
  propose_from_bank: "*/30 * * * *",
  tidy_up: "17 * * * *",
};
