export { sampleRoute as GET } from "@/server/api/http/reconciliation-routes";
