export { auditExportRoute as GET } from "@/server/api/http/audit-routes";
