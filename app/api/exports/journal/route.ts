export { journalRoute as GET } from "@/server/api/http/report-routes";
