export { receiptRoute as GET } from "@/server/api/http/transaction-routes";
