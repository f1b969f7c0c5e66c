export { transactionsExportRoute as GET } from "@/server/api/http/transaction-routes";
