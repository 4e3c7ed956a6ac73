import { ChangeMessageVisibilityCommand, SQSClient } from "@aws-sdk/client-sqs";
import type { SQSBatchResponse, SQSRecord } from "aws-lambda";
import { Job } from "../usecases/job.ts";
import type { Telemetry } from "../usecases/ports.ts";
import { CLIENT_OPTIONS } from "./client-options.ts";

export interface JobQueue {
  url: string;
  telemetry: Telemetry;
}

/** Made on first use, since only a failure needs it. */
let client: SQSClient | undefined;

/** Works on a batch's messages side by side. One that fails comes back alone, and ends in the dead-letter queue. */
export async function consume(
  { url, telemetry }: JobQueue,
  records: SQSRecord[],
  work: (job: Job) => Promise<void>,
): Promise<SQSBatchResponse> {
  const batchItemFailures: SQSBatchResponse["batchItemFailures"] = [];
  await Promise.all(
    records.map(async ({ body, messageId, receiptHandle, attributes }) => {
      try {
        await work(Job.parse(JSON.parse(body)));
      } catch (error) {
        telemetry.error("A queue message failed", error, { messageId });
        batchItemFailures.push({ itemIdentifier: messageId });
        // The queue's own visibility timeout allows for a crash, and is minutes long.
        const VisibilityTimeout = 2 * Number(attributes.ApproximateReceiveCount);
        client ??= new SQSClient({ ...CLIENT_OPTIONS, useQueueUrlAsEndpoint: false });
        await client
          .send(new ChangeMessageVisibilityCommand({ QueueUrl: url, ReceiptHandle: receiptHandle, VisibilityTimeout }))
          .catch((cause: unknown) => telemetry.error("It will come back later", cause, { messageId }));
      }
    }),
  );
  return { batchItemFailures };
}
