export { healthRoute as GET } from "@/server/api/http/health-route";
