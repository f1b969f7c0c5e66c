import { json, type SimReply } from "../kit/dialect";

const ERRORS = {
  clientAuthorisationError: [401, "authorisation"],
  identifierError: [404, "identification"],
  formatError: [400, "validation"],
  invalidOffset: [400, "validation"],
  rateLimitError: [400, "businessRule"],
} as const;

export function reply(status: number, body: unknown, headers: Record<string, string> = {}): SimReply {
  return json(status, body, { "x-date": new Date().toISOString(), ...headers });
}

export function refuse(errorCode: keyof typeof ERRORS, why: string, headers?: Record<string, string>): SimReply {
  const [status, errorCategory] = ERRORS[errorCode];
  const errorDateTime = new Date().toISOString();
  return reply(status, { errorCategory, errorCode, errordescription: why, errorDateTime }, headers);
}
