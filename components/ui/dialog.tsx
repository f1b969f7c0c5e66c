"use client";

import { clsx } from "clsx";
import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Button } from "./button";

const SHAPES = {
  centre: "top-1/2 left-1/2 max-h-[90dvh] w-[min(30rem,calc(100vw-2rem))] -translate-1/2 rounded-xl border",
  /** A record beside its list. */
  side: "inset-y-0 right-0 w-[min(48rem,100vw)] border-l",
};

interface DialogProps {
  title: string;
  description?: ReactNode;
  shape?: keyof typeof SHAPES;
  /** Buttons beside the one that closes it. */
  tools?: ReactNode;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog({ title, description, shape = "centre", tools, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(() => (typeof document === "undefined" ? null : document.activeElement));

  function focusFirstField(event: Event): void {
    const content = event.currentTarget;
    if (!(content instanceof HTMLElement)) return;
    event.preventDefault();
    ((shape === "centre" && content.querySelector<HTMLElement>("input, select, textarea")) || content).focus();
  }

  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 bg-scrim" />
        <Radix.Content
          {...(description ? {} : { "aria-describedby": undefined })}
          onOpenAutoFocus={focusFirstField}
          onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
          // A stray click must not throw away a form.
          onInteractOutside={(event) => shape === "centre" && event.preventDefault()}
          className={clsx("fixed z-40 flex flex-col bg-surface shadow-2xl outline-none", SHAPES[shape])}
        >
          <div className="flex items-start gap-1 border-b py-3 pr-3 pl-5">
            <div className="min-w-0 flex-1 pt-1">
              <Radix.Title className="font-semibold text-base">{title}</Radix.Title>
              {description && <Radix.Description className="mt-0.5 text-muted">{description}</Radix.Description>}
            </div>
            {tools}
            <Button variant="quiet" aria-label="Close" className="w-8 px-0!" onClick={onClose}>
              <X aria-hidden />
            </Button>
          </div>
          <div className="grid auto-rows-max grid-cols-1 content-start gap-5 overflow-y-auto p-5">{children}</div>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
