"use client";

import { useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { fetchAgain } from "@/components/shell/fetch-again";
import { useTRPC } from "@/components/shell/trpc";
import { useViewer } from "@/components/shell/viewer";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Dialog } from "@/components/ui/dialog";
import { counted } from "@/components/ui/format";
import { Link } from "@/components/ui/link";
import { Notice } from "@/components/ui/notice";
import { Empty, Loaded } from "@/components/ui/states";
import { Age, Day, Facts, Reference } from "@/components/ui/values";
import { BuildDialog, ProviderDialog } from "./provider-dialogs";
import { SCHEDULES, type Source, scheduleOf } from "./schedules";
import { SftpDialog } from "./sftp-dialog";

const POLL_MS = { working: 1000, idle: 30_000 };
/** A fetched file is read just after the fetch ends, and its run or its question should show without a reload. */
const LOOK_AGAIN_MS = [500, 3000];

function SourceFacts({ source, provider }: { source: Source; provider: string | null }): ReactNode {
  const place: [string, ReactNode][] =
    source.kind === "sftp"
      ? [
          ["SFTP server", `${source.settings.username}@${source.settings.host}:${source.settings.port}`],
          ["Files", `${source.settings.pattern} in ${source.settings.folder}`],
          ["Confirmed key", <Reference key="key" value={source.settings.hostKey} />],
        ]
      : [
          ["Built from", `${provider ?? "The provider"}'s list of payments`],
          ["Starting with", <Day key="day" day={source.settings.firstDay} />],
        ];
  const last = source.outcome && (
    <>
      <Age at={source.doneAt} />: {source.outcome}
    </>
  );
  return (
    <Facts
      className="sm:grid-cols-3"
      facts={[
        ...place,
        ["Schedule", SCHEDULES[source.kind].find(({ value }) => value === scheduleOf(source))?.label],
        ["Last look", last],
        ["Next look", source.working ? "Now…" : <Age key="next" at={source.dueAt} />],
      ]}
    />
  );
}

function WaitingFiles({ accountId }: { accountId: number }): ReactNode {
  const enabled = useViewer().can("reconciliation:import");
  const { data } = useQuery(useTRPC().sources.problems.queryOptions(undefined, { enabled }));
  const count = data?.waitingFiles.filter((file) => file.accountId === accountId).length;
  if (!count) return null;
  return (
    <Notice tone="warn">
      <Link href={`/reconciliation/${accountId}#fetched`} className="underline">
        {counted(count, "fetched file waits", "fetched files wait")} for a person.
      </Link>
    </Notice>
  );
}

function StopDialog({ accountId, onClose }: { accountId: number; onClose: () => void }): ReactNode {
  const remove = useMutation(useTRPC().sources.remove.mutationOptions({ onSuccess: onClose }));
  return (
    <Dialog title="Remove the source" onClose={onClose}>
      <p>No more statements will be fetched, and any stored password or key is erased. What was imported stays.</p>
      {remove.error && <Notice tone="bad">{remove.error.message}</Notice>}
      <div className="flex justify-end gap-2">
        <Button onClick={onClose}>Cancel</Button>
        <Button variant="danger" busy={remove.isPending} onClick={() => remove.mutate({ accountId })}>
          Remove source
        </Button>
      </div>
    </Dialog>
  );
}

export function SourceCard({ accountId, timeZone }: { accountId: number; timeZone: string }): ReactNode {
  const trpc = useTRPC();
  const viewer = useViewer();
  const query = useQuery(
    trpc.sources.get.queryOptions(
      { accountId },
      { refetchInterval: ({ state }) => (state.data?.source?.working ? POLL_MS.working : POLL_MS.idle) },
    ),
  );
  const fetchNow = useMutation(trpc.sources.fetchNow.mutationOptions());
  const [open, setOpen] = useState<Source["kind"] | "build" | "stop" | null>(null);
  const { source = null, provider = null } = query.data ?? {};
  const whyNot = viewer.whyNot("accounts:manage");
  const dialog = { accountId, timeZone, onClose: () => setOpen(null) };

  const queryClient = useQueryClient();
  const doneAt = source?.doneAt;
  useEffect(() => {
    const timers = doneAt ? LOOK_AGAIN_MS.map((ms) => setTimeout(() => fetchAgain(queryClient), ms)) : [];
    return () => timers.forEach(clearTimeout);
  }, [doneAt, queryClient]);

  const tools = source && (
    <div className="flex gap-1">
      <Button variant="quiet" whyNot={whyNot} onClick={() => setOpen("stop")}>
        Remove
      </Button>
      <Button variant="quiet" whyNot={whyNot} onClick={() => setOpen(source.kind)}>
        Change
      </Button>
      <Button
        whyNot={viewer.whyNot("reconciliation:import")}
        busy={fetchNow.isPending || source.working}
        onClick={() => (source.kind === "sftp" ? fetchNow.mutate({ accountId }) : setOpen("build"))}
      >
        {source.kind === "sftp" ? "Fetch now" : "Build for days…"}
      </Button>
    </div>
  );
  const noList = !provider && "The account has no connection to a provider that lists its payments.";
  const choices = (
    <div className="flex flex-wrap justify-center gap-2">
      <Button whyNot={whyNot} onClick={() => setOpen("sftp")}>
        Fetch from SFTP
      </Button>
      <Button whyNot={whyNot ?? noList} onClick={() => setOpen("provider")}>
        Build from {provider ?? "the provider"}'s list
      </Button>
    </div>
  );

  return (
    <Card title="Statement source" aside={tools}>
      <Loaded query={query}>
        {() =>
          source ? (
            <div className="grid grid-cols-1 gap-4 p-4">
              {fetchNow.error && <Notice tone="bad">{fetchNow.error.message}</Notice>}
              {source.error && (
                <Notice tone="bad">
                  <span className="font-medium">
                    Began to fail <Age at={source.failingSince} />.
                  </span>{" "}
                  {source.error}
                </Notice>
              )}
              <WaitingFiles accountId={accountId} />
              <SourceFacts source={source} provider={provider} />
            </div>
          ) : (
            <Empty title="Statements are added by hand" action={choices}>
              With a source, they are fetched, imported and reconciled on a schedule.
            </Empty>
          )
        }
      </Loaded>
      {open === "sftp" && <SftpDialog {...dialog} source={source?.kind === "sftp" ? source : null} />}
      {open === "provider" && <ProviderDialog {...dialog} source={source?.kind === "provider" ? source : null} />}
      {open === "build" && <BuildDialog {...dialog} />}
      {open === "stop" && <StopDialog {...dialog} />}
    </Card>
  );
}
