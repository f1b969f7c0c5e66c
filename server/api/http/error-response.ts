import { AppError, ERROR_CODES } from "@/server/errors";
import { logError } from "@/server/log";

export const INTERNAL_ERROR = "Something went wrong on our side. Try again; the cause is in the server's log.";

export function errorResponse(error: unknown): Response {
  if (error instanceof AppError) {
    return Response.json(
      { error: { code: error.code, message: error.message } },
      { status: ERROR_CODES[error.code].http },
    );
  }
  logError("A request failed", error);
  return Response.json({ error: { code: "internal", message: INTERNAL_ERROR } }, { status: 500 });
}
