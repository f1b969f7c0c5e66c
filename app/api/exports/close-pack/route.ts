export { packRoute as GET } from "@/server/api/http/report-routes";
