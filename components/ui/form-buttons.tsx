import type { ReactNode } from "react";
import { Button } from "./button";

interface FormButtonsProps {
  label: string;
  variant?: "primary" | "danger";
  busy: boolean;
  onCancel: () => void;
}

/** A dialog form's two buttons. */
export function FormButtons({ label, variant = "primary", busy, onCancel }: FormButtonsProps): ReactNode {
  return (
    <>
      <Button onClick={onCancel}>Cancel</Button>
      <Button type="submit" variant={variant} busy={busy}>
        {label}
      </Button>
    </>
  );
}
