"use client";

import { useEffect, useEffectEvent } from "react";

/** Single-key shortcuts by `event.key`, which stay quiet while a person types. `mod+k` is Ctrl or ⌘ with K, anywhere. */
export function useKeys(actions: Record<string, (() => void) | undefined>): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const modified = event.ctrlKey || event.metaKey;
    const typing =
      event.target instanceof Element && event.target.closest("input, textarea, select, form, [role=menu]");
    const action = modified ? actions[`mod+${event.key}`] : !typing && !event.altKey && actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
  useEffect(() => {
    document.addEventListener("keydown", onKey);
    return () => document.removeEventListener("keydown", onKey);
  }, []);
}
