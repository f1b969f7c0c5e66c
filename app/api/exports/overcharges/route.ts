export { overchargesRoute as GET } from "@/server/api/http/workbench-routes";
