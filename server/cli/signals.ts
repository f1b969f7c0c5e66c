let requested: Promise<void> | undefined;

/** Resolves on Ctrl+C or SIGTERM, or when the process that started this one has gone. */
export function stopRequested(): Promise<void> {
  requested ??= new Promise((resolve) => {
    for (const event of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(event, () => resolve());
    if (process.send) process.on("disconnect", resolve);
  });
  return requested;
}
