"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { Form, TextField } from "@/components/ui/fields";
import { AccountFields } from "./account-fields";

export function NewAccountDialog({ onClose }: { onClose: () => void }): ReactNode {
  const router = useRouter();
  const create = useMutation(
    useTRPC().accounts.create.mutationOptions({ onSuccess: ({ id }) => router.push(`/reconciliation/${id}`) }),
  );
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
        <AccountFields />
      </Form>
    </Dialog>
  );
}
