import type { ReactNode } from "react";
import type { Outputs } from "@/components/shell/trpc";
import { SelectField, TextArea, TextField } from "@/components/ui/fields";

export type Fields = Outputs["connections"]["choices"]["providers"][number]["fields"];

/** Apart from the form's other fields, whatever a provider calls its own. */
export const settingName = (key: string): string => `setting.${key}`;

export function readSettings(fields: Fields, value: (name: string) => string): Record<string, string> {
  return Object.fromEntries(fields.map(({ key }) => [key, value(settingName(key))]));
}

interface SettingFieldsProps {
  fields: Fields;
  values?: Record<string, string>;
  /** Secrets that are stored, and stay if their field is left empty. */
  secretsSet?: string[];
}

export function SettingFields({ fields, values = {}, secretsSet = [] }: SettingFieldsProps): ReactNode {
  return fields.map(({ key, type, label, help, optional, choices = [], default: usual }) => {
    const kept = secretsSet.includes(key);
    const field = {
      label: optional ? `${label} (optional)` : label,
      name: settingName(key),
      help,
      defaultValue: values[key] ?? usual,
      required: !optional && !kept,
    };
    if (type === "choice") return <SelectField key={key} {...field} options={choices} />;
    if (type === "multiline") return <TextArea key={key} {...field} spellCheck={false} />;
    if (type !== "secret") return <TextField key={key} {...field} type={type} autoComplete="off" spellCheck={false} />;
    return (
      <div key={key} className="grid gap-1">
        <TextField
          {...field}
          type="password"
          autoComplete="new-password"
          placeholder={kept ? "Stored. Leave empty to keep it" : undefined}
        />
        {kept && optional && (
          <label className="flex items-center gap-2 py-1 text-muted text-xs">
            <input type="checkbox" name={`remove.${key}`} /> Remove the stored value
          </label>
        )}
      </div>
    );
  });
}
