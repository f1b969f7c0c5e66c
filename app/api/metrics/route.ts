export { metricsRoute as GET } from "@/server/api/http/metrics-route";
