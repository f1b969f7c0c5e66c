"use client";

import { useQuery } from "@tanstack/react-query";
import { ChevronDown, ChevronUp } from "lucide-react";
import Link from "next/link";
import type { ReactNode } from "react";
import { SideBySide } from "@/components/reconciliation/side-by-side";
import { useTRPC } from "@/components/shell/trpc";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Notice } from "@/components/ui/notice";
import { Loaded } from "@/components/ui/states";
import { Amount, Day, Facts, Time } from "@/components/ui/values";
import { BREAK_NAMES, type BreakKind } from "@/server/reconciliation/kinds";

const MEANINGS: Record<BreakKind, string> = {
  amount_mismatch: "The reference agrees, but the money doesn't.",
  fee_mismatch: "The amount agrees, but the statement shows another fee.",
  currency_mismatch: "The reference agrees, but the currency doesn't.",
  status_mismatch: "Money moved on one side, while the other says that it failed or is still pending.",
  duplicate: "Our entry is already matched, and this line repeats it in full.",
  ambiguous: "Several candidates fit equally well, so none was chosen.",
  missing_in_ledger: "The statement shows a movement that our books don't have.",
  missing_on_statement: "Our books show a completed payment that no imported statement has.",
};

interface BreakDetailProps {
  id: string;
  onPrevious?: () => void;
  onNext?: () => void;
  onClose: () => void;
}

export function BreakDetail({ id, onPrevious, onNext, onClose }: BreakDetailProps): ReactNode {
  const query = useQuery(useTRPC().breaks.get.queryOptions({ id }));
  const kind = query.data?.kind;
  const tools = (
    <>
      <Button
        variant="quiet"
        aria-label="Previous break"
        title="Previous (K)"
        className="w-8 px-0!"
        disabled={!onPrevious}
        onClick={onPrevious}
      >
        <ChevronUp aria-hidden />
      </Button>
      <Button
        variant="quiet"
        aria-label="Next break"
        title="Next (J)"
        className="w-8 px-0!"
        disabled={!onNext}
        onClick={onNext}
      >
        <ChevronDown aria-hidden />
      </Button>
    </>
  );
  return (
    <Dialog
      shape="side"
      title={kind ? BREAK_NAMES[kind] : "Break"}
      description={kind && MEANINGS[kind]}
      tools={tools}
      onClose={onClose}
    >
      <Loaded query={query}>
        {(found) => (
          <>
            {found.endedAt && (
              <Notice tone="good">
                This break was closed on <Time at={found.endedAt} />. {found.endReason}.
              </Notice>
            )}
            <Facts
              facts={[
                [
                  "Statement less ledger",
                  <Amount
                    key="difference"
                    amount={found.difference}
                    currency={found.currency}
                    className="font-semibold text-lg"
                  />,
                ],
                [
                  "Account",
                  <Link key="account" href={`/reconciliation/${found.accountId}`} className="link">
                    {found.account}
                  </Link>,
                ],
                ["Date", <Day key="day" day={found.day} />],
              ]}
            />
            {found.related.length > 0 ? (
              <SideBySide
                sides={{ ...found, entries: found.related, entryCount: found.related.length }}
                ledgerNote="Has its own line on the statement"
              />
            ) : (
              <SideBySide sides={found} />
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
