export { addBreakFileRoute as POST, takeBreakFileRoute as GET } from "@/server/api/http/workbench-routes";
