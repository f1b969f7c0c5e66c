export { reportRoute as GET } from "@/server/api/http/reconciliation-routes";
