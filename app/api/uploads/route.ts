export { uploadRoute as POST } from "@/server/api/http/reconciliation-routes";
