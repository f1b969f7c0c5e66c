export { threeWayRoute as GET } from "@/server/api/http/report-routes";
