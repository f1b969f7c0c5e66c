import { toast } from "sonner";

/** For a change made by a button, which has no form to show its error in. */
export function toastError(error: { message: string }): void {
  toast.error(error.message, { duration: 10_000 });
}
