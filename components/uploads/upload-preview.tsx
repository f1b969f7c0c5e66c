"use client";

import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { type Outputs, useTRPC } from "@/components/shell/trpc";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Notice } from "@/components/ui/notice";
import { Progress } from "@/components/ui/states";
import type { Question } from "@/server/statements/read/types";
import { KIND_NAMES } from "./drop-zone";
import { ColumnRoles, ReadingFigures, SampleRows, SkippedRows } from "./reading-view";
import { withAnswer } from "./with-answer";

export type Upload = Outputs["uploads"]["list"][number];

function Ask({ question, onAnswer }: { question: Question; onAnswer: (value: string) => void }): ReactNode {
  return (
    <Notice tone="accent">
      {question.text}
      <div className="mt-2 flex flex-wrap gap-2">
        {question.choices.map(({ value, label }) => (
          <Button key={value} onClick={() => onAnswer(value)}>
            {label}
          </Button>
        ))}
      </div>
    </Notice>
  );
}

export function UploadPreview({ upload }: { upload: Upload }): ReactNode {
  const trpc = useTRPC();
  const answer = useMutation(trpc.uploads.answer.mutationOptions());
  const discard = useMutation(trpc.uploads.discard.mutationOptions());
  const { id, reading, answers } = upload;
  const failure = answer.error ?? discard.error;

  const tools = (
    <div className="flex gap-1">
      {Object.keys(answers).length > 0 && (
        <Button variant="quiet" onClick={() => answer.mutate({ id, answers: {} })}>
          Clear my answers
        </Button>
      )}
      <Button variant="quiet" busy={discard.isPending} onClick={() => discard.mutate({ id })}>
        Remove
      </Button>
    </div>
  );

  return (
    <Card title={`${KIND_NAMES[upload.kind]} preview`} aside={tools}>
      <div className="grid grid-cols-1 gap-4 p-4">
        {failure && <Notice tone="bad">{failure.message}</Notice>}
        {!reading && <Progress label={`Reading ${upload.name}`} percent={upload.percent} />}
        {reading?.status === "refused" && (
          <Notice tone="bad">
            <p className="font-medium">This file can't be imported. Correct it and add it again.</p>
            {reading.errors.map(({ text }) => (
              <p key={text}>{text}</p>
            ))}
          </Notice>
        )}
        {reading?.questions.map((question) => (
          <Ask
            key={question.text}
            question={question}
            onAnswer={(value) => answer.mutate({ id, answers: withAnswer(answers, question, value) })}
          />
        ))}
        {reading?.warnings.map((warning) => (
          <Notice key={warning} tone="warn">
            {warning}
          </Notice>
        ))}
        {reading?.status === "read" && <ReadingFigures reading={reading} />}
        {reading && reading.headers.length > 0 && <ColumnRoles reading={reading} />}
        {reading && <SkippedRows reading={reading} />}
      </div>
      {reading?.status === "read" && reading.sample.length > 0 && (
        <div className="border-t">
          <SampleRows rows={reading.sample} />
        </div>
      )}
    </Card>
  );
}
