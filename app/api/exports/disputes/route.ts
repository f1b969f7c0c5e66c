export { disputesRoute as GET } from "@/server/api/http/workbench-routes";
