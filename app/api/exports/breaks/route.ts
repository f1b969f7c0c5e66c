export { breaksExportRoute as GET } from "@/server/api/http/reconciliation-routes";
