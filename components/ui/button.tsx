"use client";

import { clsx } from "clsx";
import { LoaderCircle } from "lucide-react";
import { Tooltip } from "radix-ui";
import type { ComponentProps, ReactNode } from "react";
import { Link } from "./link";

const VARIANTS = {
  primary: "bg-accent text-on-accent hover:opacity-90",
  secondary: "border border-edge bg-surface shadow-xs hover:bg-sunken",
  quiet: "text-muted hover:bg-sunken hover:text-ink",
  danger: "bg-bad text-on-accent hover:opacity-90",
};

type Variant = keyof typeof VARIANTS;

function buttonClass(variant: Variant, className?: string): string {
  return clsx(
    "inline-flex h-8 shrink-0 items-center justify-center gap-1.5 whitespace-nowrap rounded-md px-3 font-medium transition-colors",
    "disabled:opacity-50 aria-disabled:cursor-not-allowed aria-disabled:opacity-50 [&>svg]:size-4",
    VARIANTS[variant],
    className,
  );
}

interface ButtonProps extends ComponentProps<"button"> {
  variant?: Variant;
  busy?: boolean;
  /** Disables the button and says why, on hover and on focus. */
  whyNot?: string | null | false;
}

export function Button({ variant = "secondary", busy, whyNot, className, children, ...rest }: ButtonProps): ReactNode {
  const classes = buttonClass(variant, className);
  if (!whyNot) {
    return (
      <button type="button" {...rest} disabled={busy || rest.disabled} className={classes}>
        {busy && <LoaderCircle aria-hidden className="animate-spin" />}
        {children}
      </button>
    );
  }
  return (
    <Tooltip.Root>
      <Tooltip.Trigger type="button" aria-disabled aria-label={rest["aria-label"]} className={classes}>
        {children}
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content
          sideOffset={6}
          collisionPadding={8}
          className="z-50 max-w-xs rounded-md bg-ink px-2.5 py-1.5 text-surface text-xs"
        >
          {whyNot}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}

export function ButtonLink({
  variant = "secondary",
  className,
  ...rest
}: ComponentProps<typeof Link> & { variant?: Variant }): ReactNode {
  return <Link {...rest} className={buttonClass(variant, className)} />;
}
