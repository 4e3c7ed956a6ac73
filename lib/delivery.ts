import { Duration, RemovalPolicy } from "aws-cdk-lib";
import type { IVpc, SubnetSelection } from "aws-cdk-lib/aws-ec2";
import { EventSourceMapping } from "aws-cdk-lib/aws-lambda";
import { Secret } from "aws-cdk-lib/aws-secretsmanager";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import type * as z from "zod";
import type { SenderSettings } from "../functions/aws/environment.ts";
import { type Core, coreSettings } from "./core.ts";
import { GatewayFunction } from "./gateway-function.ts";
import { acknowledge } from "./nag.ts";
import { senderTimeoutSeconds } from "./queued-lane.ts";
import { Workflow } from "./workflow.ts";

export const JOBS_PER_INVOCATION = 10;

export interface DeliveryProps extends Core {
  queue: Queue;
  vpc?: IVpc;
  vpcSubnets?: SubnetSelection;
}

/** The sender, which alone talks to MTS, and the direct lane that leads to it. */
export class Delivery extends Construct {
  readonly secret: Secret;
  readonly sender: GatewayFunction<z.input<typeof SenderSettings>>;
  readonly direct: Workflow;

  constructor(scope: Construct, id: string, props: DeliveryProps) {
    super(scope, id);
    const { table, settings, queue, vpc, vpcSubnets } = props;
    // Changing `generateSecretString` would make CloudFormation overwrite the operator's credentials.
    this.secret = new Secret(this, "Credentials", {
      description: "The MTS client credentials, as JSON with clientId and clientSecret",
      generateSecretString: { secretStringTemplate: '{"clientId":""}', generateStringKey: "clientSecret" },
      removalPolicy: RemovalPolicy.RETAIN,
    });
    acknowledge(this.secret, "SMG4", "Sportradar issues these credentials, and has no API to rotate them.");

    const timeoutSeconds = senderTimeoutSeconds(settings);
    const { operatorId, wsUrl, authUrl, audience, replyTimeoutMs } = settings;
    this.sender = new GatewayFunction(this, "Sender", {
      handler: "sender",
      description: "Sends transactions to MTS and records the replies",
      timeout: Duration.seconds(timeoutSeconds),
      memorySize: 1024,
      vpc,
      vpcSubnets,
      settings: {
        ...coreSettings(props),
        secretArn: this.secret.secretArn,
        queueUrl: queue.queueUrl,
        ratePerSecond: settings.rateLimit,
        ...{ operatorId, wsUrl, authUrl, audience, replyTimeoutMs },
      },
    });
    for (const workflow of Object.values(props.workflows)) workflow.allowStart(this.sender);
    this.sender.allow(["secretsmanager:GetSecretValue"], [this.secret.secretArn]);
    this.sender.allow(
      ["dynamodb:BatchGetItem", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem"],
      [table.tableArn],
    );
    this.sender.allow(
      ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"],
      [queue.queueArn],
    );
    new EventSourceMapping(this, "Consumer", {
      target: this.sender.function,
      eventSourceArn: queue.queueArn,
      batchSize: JOBS_PER_INVOCATION,
      maxConcurrency: settings.senderConcurrency,
      reportBatchItemFailures: true,
    });

    this.direct = new Workflow(this, "Direct", {
      target: this.sender,
      taskTimeout: Duration.seconds(timeoutSeconds + 10),
    });
  }
}
