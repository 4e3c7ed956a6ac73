import { Duration, RemovalPolicy } from "aws-cdk-lib";
import type { IVpc, SubnetSelection } from "aws-cdk-lib/aws-ec2";
import { EventSourceMapping } from "aws-cdk-lib/aws-lambda";
import { Secret } from "aws-cdk-lib/aws-secretsmanager";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import type * as z from "zod";
import type { SenderSettings } from "../functions/aws/environment.ts";
import { DeadLetterQueue } from "./dead-letter-queue.ts";
import { GatewayFunction } from "./gateway-function.ts";
import type { LedgerTable } from "./ledger-table.ts";
import { acknowledge } from "./nag.ts";
import type { Settings } from "./settings.ts";
import { Workflow } from "./workflow.ts";

export const JOBS_PER_INVOCATION = 10;
const MAX_RECEIVES = 4;

/**
 * A job waits this long in the queue. The message and its task expire together, so the execution that replaces
 * them never adds to a backlog.
 */
const JOB_LIFE = Duration.hours(1);

export interface DeliveryProps {
  table: LedgerTable;
  settings: Settings;
  vpc?: IVpc;
  vpcSubnets?: SubnetSelection;
}

/** The sender, which alone talks to MTS, and the two lanes that lead to it. */
export class Delivery extends Construct {
  readonly secret: Secret;
  readonly sender: GatewayFunction<z.input<typeof SenderSettings>>;
  readonly queue: Queue;
  readonly deadLetters: Queue;
  readonly queued: Workflow;
  readonly direct: Workflow;

  constructor(scope: Construct, id: string, { table, settings, vpc, vpcSubnets }: DeliveryProps) {
    super(scope, id);
    // Changing `generateSecretString` would make CloudFormation overwrite the operator's credentials.
    this.secret = new Secret(this, "Credentials", {
      description: "The MTS client credentials, as JSON with clientId and clientSecret",
      generateSecretString: { secretStringTemplate: '{"clientId":""}', generateStringKey: "clientSecret" },
      removalPolicy: RemovalPolicy.RETAIN,
    });
    acknowledge(this.secret, "SMG4", "Sportradar issues these credentials, and has no API to rotate them.");

    const timeoutSeconds = Math.ceil(settings.timeouts.invocationMs / 1000);
    this.deadLetters = new DeadLetterQueue(this, "DeadLetters");
    this.queue = new Queue(this, "Jobs", {
      // Lambda's guidance: six times the function's timeout.
      visibilityTimeout: Duration.seconds(6 * timeoutSeconds),
      retentionPeriod: JOB_LIFE,
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: MAX_RECEIVES },
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
    });

    const { operatorId, wsUrl, authUrl, audience, replyTimeoutMs, policy } = settings;
    this.sender = new GatewayFunction(this, "Sender", {
      handler: "sender",
      description: "Sends transactions to MTS and records the replies",
      timeout: Duration.seconds(timeoutSeconds),
      memorySize: 1024,
      vpc,
      vpcSubnets,
      settings: {
        tableName: table.tableName,
        stateMachines: {},
        secretArn: this.secret.secretArn,
        queueUrl: this.queue.queueUrl,
        ratePerSecond: settings.rateLimit,
        ...{ operatorId, wsUrl, authUrl, audience, replyTimeoutMs, policy },
      },
    });
    this.sender.allow(["secretsmanager:GetSecretValue"], [this.secret.secretArn]);
    this.sender.allow(
      ["dynamodb:BatchGetItem", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem"],
      [table.tableArn],
    );
    this.sender.allow(
      ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"],
      [this.queue.queueArn],
    );
    new EventSourceMapping(this, "Consumer", {
      target: this.sender.function,
      eventSourceArn: this.queue.queueArn,
      batchSize: JOBS_PER_INVOCATION,
      maxConcurrency: settings.senderConcurrency,
      reportBatchItemFailures: true,
    });

    this.queued = new Workflow(this, "Queued", { worker: this.sender, queue: this.queue, taskTimeout: JOB_LIFE });
    this.direct = new Workflow(this, "Direct", {
      worker: this.sender,
      taskTimeout: Duration.seconds(timeoutSeconds + 10),
    });
  }
}
