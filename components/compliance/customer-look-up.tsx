"use client";

import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useTRPC } from "@/components/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Form, TextField } from "@/components/ui/fields";
import { Notice } from "@/components/ui/notice";
import { OpenCaseButton } from "./case-dialogs";
import { CustomerPayments } from "./customer-payments";
import { KycDetails } from "./kyc-details";
import { CaseLinks } from "./payment-cases";

export function CustomerLookUp(): ReactNode {
  const { mutate, data, error, isPending } = useMutation(useTRPC().cases.lookUp.mutationOptions());
  return (
    <>
      <Card padded className="max-w-xl">
        <Form
          onSubmit={(value) => mutate({ text: value("text") })}
          error={error}
          actions={
            <Button type="submit" variant="primary" busy={isPending}>
              Look up
            </Button>
          }
        >
          <TextField
            label="Phone number or name"
            name="text"
            help="A number with its country code is also looked up at the providers that keep identities."
            maxLength={200}
            autoComplete="off"
            autoFocus
            required
          />
        </Form>
      </Card>
      {data?.problems.map((problem) => (
        <Notice key={problem} tone="warn">
          {problem}
        </Notice>
      ))}
      {data?.foundBy === "phone" && data.identities.length + data.problems.length === 0 && (
        <Notice>No provider keeps an identity under this number.</Notice>
      )}
      {data?.identities.map(({ connectionId, connection, phone, identityId, kyc, ...standing }) => (
        <Card
          key={`${connectionId} ${identityId}`}
          title={`Identity at ${connection}`}
          aside={<OpenCaseButton on={{ connectionId, phone, identityId }} />}
        >
          <div className="grid gap-3 p-4">
            <KycDetails kyc={{ phone, ...kyc, ...standing }} />
          </div>
        </Card>
      ))}
      {data && (
        <>
          <Card title="Cases on these records">
            <CaseLinks cases={data.cases} />
          </Card>
          <CustomerPayments
            title="Payments"
            found={data}
            tool={({ id }) => <OpenCaseButton on={{ transactionId: id }} />}
          />
        </>
      )}
    </>
  );
}
