import { clsx } from "clsx";
import type { ReactNode } from "react";
import { CONTROL } from "./fields";

export function FilterDay({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string | null;
  onChange: (day: string | null) => void;
}): ReactNode {
  return (
    <label className="flex items-center gap-1.5 text-muted">
      {label}
      <input
        type="date"
        max="9999-12-31"
        value={value ?? ""}
        onChange={(event) => onChange(event.target.value || null)}
        className={clsx(CONTROL, "h-8", value && "text-ink")}
      />
    </label>
  );
}
