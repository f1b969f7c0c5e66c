// biome-ignore lint/style/noRestrictedImports: this is the one place that wraps it
import NextLink from "next/link";
import type { ComponentProps, ReactNode } from "react";

/** Every page is rendered for its viewer on request, so a prefetch costs two requests for each link and saves none. */
export function Link(props: Omit<ComponentProps<typeof NextLink>, "prefetch">): ReactNode {
  return <NextLink {...props} prefetch={false} />;
}
