export { authRoute as GET, authRoute as POST } from "@/server/api/http/auth-route";
