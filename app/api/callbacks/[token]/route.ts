export { callbackRoute as GET, callbackRoute as POST, callbackRoute as PUT } from "@/server/api/http/callback-route";
