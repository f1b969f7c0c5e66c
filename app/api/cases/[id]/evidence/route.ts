export { evidenceRoute as GET } from "@/server/api/http/case-routes";
