"use client";

import { useMutation } from "@tanstack/react-query";
import currencyCodes from "currency-codes";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Form, SelectField, TextField } from "@/components/ui/fields";

const CURRENCIES = currencyCodes.data.map(({ code, currency }) => ({ value: code, label: `${code} · ${currency}` }));

export function NewAccountDialog({ onClose }: { onClose: () => void }): ReactNode {
  const router = useRouter();
  const create = useMutation(
    useTRPC().accounts.create.mutationOptions({ onSuccess: ({ id }) => router.push(`/reconciliation/${id}`) }),
  );
  const zones = [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone")])].map((zone) => ({
    value: zone,
    label: zone.replaceAll("_", " "),
  }));
  return (
    <Dialog title="New account" description="One balance in one currency, at a provider or a bank." onClose={onClose}>
      <Form
        onSubmit={(value) =>
          create.mutate({ name: value("name"), currency: value("currency"), timeZone: value("timeZone") })
        }
        error={create.error}
        actions={
          <>
            <Button onClick={onClose}>Cancel</Button>
            <Button type="submit" variant="primary" busy={create.isPending || create.isSuccess}>
              Create account
            </Button>
          </>
        }
      >
        <TextField label="Name" name="name" maxLength={80} required />
        <SelectField
          label="Currency"
          name="currency"
          options={[{ value: "", label: "Choose…" }, ...CURRENCIES]}
          required
        />
        <SelectField
          label="Time zone"
          name="timeZone"
          options={zones}
          help="The zone in which its statements count days. Neither it nor the currency can be changed later."
        />
      </Form>
    </Dialog>
  );
}
