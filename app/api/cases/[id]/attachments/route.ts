export { addCaseFileRoute as POST, takeCaseFileRoute as GET } from "@/server/api/http/case-routes";
