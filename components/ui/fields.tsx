"use client";

import { clsx } from "clsx";
import { type ComponentProps, type ReactNode, useId } from "react";
import { Notice } from "./notice";

export const CONTROL = "rounded-md border border-edge bg-surface px-2.5 placeholder:text-muted disabled:opacity-60";

export interface Option<Value extends string = string> {
  value: Value;
  label: string;
}

/** The options of a table of names, such as `ROLE_NAMES`. */
export function optionsOf<Value extends string>(names: Record<Value, string>): Option<Value>[] {
  return (Object.keys(names) as Value[]).map((value) => ({ value, label: names[value] }));
}

interface Labelled {
  label: string;
  help?: ReactNode;
  /** What is wrong with the value. */
  problem?: string;
}

interface ControlProps {
  id: string;
  "aria-describedby"?: string;
  "aria-invalid"?: boolean;
}

function Field({
  label,
  help,
  problem,
  children,
}: Labelled & { children: (props: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const note = problem ?? help;
  return (
    <div className="grid min-w-0 content-start gap-1">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      {children({
        id,
        "aria-describedby": note ? `${id}-note` : undefined,
        "aria-invalid": problem ? true : undefined,
      })}
      {note && (
        <p id={`${id}-note`} className={clsx("text-xs", problem ? "text-bad" : "text-muted")}>
          {note}
        </p>
      )}
    </div>
  );
}

export function TextField({ label, help, problem, ...input }: Labelled & ComponentProps<"input">): ReactNode {
  return (
    <Field {...{ label, help, problem }}>
      {(props) => <input {...props} {...input} className={clsx(CONTROL, "h-9 w-full", input.className)} />}
    </Field>
  );
}

export function TextArea({ label, help, problem, ...input }: Labelled & ComponentProps<"textarea">): ReactNode {
  return (
    <Field {...{ label, help, problem }}>
      {(props) => <textarea rows={3} {...props} {...input} className={clsx(CONTROL, "w-full py-2", input.className)} />}
    </Field>
  );
}

export function Options({ options }: { options: readonly Option[] }): ReactNode {
  return options.map((option) => (
    <option key={option.value} value={option.value}>
      {option.label}
    </option>
  ));
}

export function SelectField({
  label,
  help,
  problem,
  options,
  groups = [],
  ...select
}: Labelled &
  ComponentProps<"select"> & {
    options: readonly Option[];
    /** Further options, under headings. */
    groups?: readonly { label: string; options: readonly Option[] }[];
  }): ReactNode {
  return (
    <Field {...{ label, help, problem }}>
      {(props) => (
        <select {...props} {...select} className={clsx(CONTROL, "h-9 w-full")}>
          <Options options={options} />
          {groups.map((group) => (
            <optgroup key={group.label} label={group.label}>
              <Options options={group.options} />
            </optgroup>
          ))}
        </select>
      )}
    </Field>
  );
}

interface FormProps {
  /** Gets a function that reads a field by its name. */
  onSubmit: (value: (name: string) => string) => void;
  error?: { message: string } | null;
  /** The buttons. The error shows just above them. */
  actions: ReactNode;
  children: ReactNode;
}

export function Form({ onSubmit, error, actions, children }: FormProps): ReactNode {
  return (
    <form
      // Should it be sent before its script has loaded, a password still stays out of the address.
      method="post"
      className="grid gap-4"
      onSubmit={(event) => {
        event.preventDefault();
        const values = new FormData(event.currentTarget);
        onSubmit((name) => String(values.get(name) ?? ""));
      }}
    >
      {children}
      {error && <Notice tone="bad">{error.message}</Notice>}
      <div className="flex justify-end gap-2">{actions}</div>
    </form>
  );
}
