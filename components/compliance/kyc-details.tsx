import type { ReactNode } from "react";
import type { Outputs } from "@/components/shell/trpc";
import { Badge } from "@/components/ui/badge";
import { formatDay } from "@/components/ui/format";
import { Facts } from "@/components/ui/values";
import { kycFacts } from "@/server/compliance/kyc-facts";

type Kyc = NonNullable<Outputs["cases"]["kyc"]["parties"]["customer"]>;

const SOON_DAYS = 60;

function Expiry({ day }: { day?: string }): ReactNode {
  const daysLeft = (Date.parse(day ?? "") - Date.now()) / 86_400_000 + 1;
  if (!day || Number.isNaN(daysLeft)) return <Badge>{day ? `Expiry: ${day}` : "No expiry given"}</Badge>;
  if (daysLeft < 0) return <Badge tone="bad">Expired {formatDay(day)}</Badge>;
  if (daysLeft < SOON_DAYS) return <Badge tone="warn">Expires {formatDay(day)}</Badge>;
  return <Badge tone="good">Valid until {formatDay(day)}</Badge>;
}

export function KycDetails({ kyc }: { kyc: Partial<Kyc> }): ReactNode {
  return (
    <>
      <Facts facts={kycFacts(kyc)} className="grid-cols-[repeat(auto-fill,minmax(9rem,1fr))]" />
      {kyc.documents?.length === 0 && <p className="text-muted">The provider has no identity document.</p>}
      {kyc.documents?.map(({ type = "Document", number, country, expiresOn }) => (
        <div key={`${type} ${number}`} className="flex flex-wrap items-center gap-x-2 rounded-md border px-3 py-2">
          <span>{type}</span>
          <span className="break-all font-mono text-xs">{number}</span>
          <span className="mr-auto text-muted">{country}</span>
          <Expiry day={expiresOn} />
        </div>
      ))}
    </>
  );
}
