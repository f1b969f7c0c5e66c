export { originalRoute as GET } from "@/server/api/http/reconciliation-routes";
