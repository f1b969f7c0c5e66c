"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { AccountFields } from "@/components/reconciliation/account-fields";
import { type Outputs, useTRPC } from "@/components/shell/trpc";
import { Dialog } from "@/components/ui/dialog";
import { Form, SelectField, TextField } from "@/components/ui/fields";
import { FormButtons } from "@/components/ui/form-buttons";
import { Loaded } from "@/components/ui/states";
import { readSettings, SettingFields } from "./setting-fields";

function NewConnection({
  providers,
  accounts,
  onClose,
}: Outputs["connections"]["choices"] & { onClose: () => void }): ReactNode {
  const router = useRouter();
  const [providerId, setProviderId] = useState("");
  const [accountId, setAccountId] = useState("");
  const provider = providers.find(({ id }) => id === providerId);
  const create = useMutation(
    useTRPC().connections.create.mutationOptions({ onSuccess: ({ id }) => router.push(`/connections/${id}`) }),
  );

  function submit(value: (name: string) => string): void {
    const name = value("name");
    create.mutate({
      provider: providerId,
      name,
      settings: readSettings(provider?.fields ?? [], value),
      account: accountId
        ? { id: Number(accountId) }
        : { name: value("account"), currency: value("currency"), timeZone: value("timeZone") },
    });
  }

  return (
    <Form
      onSubmit={submit}
      error={create.error}
      actions={<FormButtons label="Add connection" busy={create.isPending || create.isSuccess} onCancel={onClose} />}
    >
      <SelectField
        label="Provider"
        required
        value={providerId}
        onChange={(event) => setProviderId(event.target.value)}
        options={[{ value: "", label: "Choose…" }, ...providers.map(({ id, name }) => ({ value: id, label: name }))]}
      />
      {provider && (
        <div key={provider.id} className="grid gap-4">
          <TextField label="Name" name="name" maxLength={60} required defaultValue={provider.name} />
          <SettingFields fields={provider.fields} />
          <SelectField
            label="Account"
            help="Holds the ledger and statements of this provider's balance."
            value={accountId}
            onChange={(event) => setAccountId(event.target.value)}
            options={[
              { value: "", label: "A new account" },
              ...accounts.map(({ id, name, currency }) => ({ value: String(id), label: `${name} (${currency})` })),
            ]}
          />
          {!accountId && (
            <>
              <TextField
                label="Account name"
                name="account"
                maxLength={80}
                required
                defaultValue={`${provider.name} ${provider.balanceName}`}
              />
              <AccountFields />
            </>
          )}
        </div>
      )}
    </Form>
  );
}

export function NewConnectionDialog({ onClose }: { onClose: () => void }): ReactNode {
  const choices = useQuery(useTRPC().connections.choices.queryOptions());
  return (
    <Dialog
      title="New connection"
      description="Credentials are stored encrypted, and secrets are never shown again."
      onClose={onClose}
    >
      <Loaded query={choices}>{(given) => <NewConnection {...given} onClose={onClose} />}</Loaded>
    </Dialog>
  );
}
