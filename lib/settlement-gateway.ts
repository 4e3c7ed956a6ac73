import { CfnOutput } from "aws-cdk-lib";
import type { RestApi } from "aws-cdk-lib/aws-apigateway";
import type { ITable } from "aws-cdk-lib/aws-dynamodb";
import type { IVpc, SubnetSelection } from "aws-cdk-lib/aws-ec2";
import type { IEventBus } from "aws-cdk-lib/aws-events";
import type { ISecret } from "aws-cdk-lib/aws-secretsmanager";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import { Construct } from "constructs";
import type { Core } from "./core.ts";
import { Delivery } from "./delivery.ts";
import { FanOut } from "./fan-out.ts";
import { HttpApi } from "./http-api.ts";
import { LedgerTable } from "./ledger-table.ts";
import { Monitoring } from "./monitoring.ts";
import { Publisher } from "./publisher.ts";
import { QueuedLane } from "./queued-lane.ts";
import { type GatewaySettings, resolveSettings } from "./settings.ts";
import { Sweep } from "./sweep.ts";

export interface SettlementGatewayProps extends GatewaySettings {
  /** Puts the sender in this VPC, so that MTS sees the address of its NAT gateway. */
  vpc?: IVpc;
  /** @default the private subnets with egress */
  vpcSubnets?: SubnetSelection;
  /** @default a bus of its own */
  eventBus?: IEventBus;
}

/** The whole gateway. Its construct id is part of the table's logical id, so never rename a deployed one. */
export class SettlementGateway extends Construct {
  readonly api: RestApi;
  readonly table: ITable;
  readonly eventBus: IEventBus;
  /** Put MTS's credentials here after the first deployment. */
  readonly credentials: ISecret;
  readonly alarmTopic: ITopic;

  constructor(scope: Construct, id: string, props: SettlementGatewayProps) {
    super(scope, id);
    const { vpc, vpcSubnets, eventBus, ...given } = props;
    const settings = resolveSettings(given);

    const table = new LedgerTable(this, "Ledger");
    const starting = (workflows: Core["workflows"]): Core => ({ table, settings, workflows });
    const queued = new QueuedLane(this, "Queued", settings);
    const fanOut = new FanOut(this, "FanOut", starting({ queued: queued.workflow }));
    const delivery = new Delivery(this, "Delivery", {
      ...starting({ "fan-out": fanOut.workflow }),
      queue: queued.queue,
      vpc,
      vpcSubnets,
    });
    const core = starting({ queued: queued.workflow, direct: delivery.direct, "fan-out": fanOut.workflow });
    const api = new HttpApi(this, "Api", core, delivery.sender.function);
    const sweep = new Sweep(this, "Sweep", core);
    const publisher = new Publisher(this, "Events", { table, eventBus });
    const monitoring = new Monitoring(this, "Monitoring", {
      api,
      queued,
      publisher,
      alarmEmail: settings.alarmEmail,
    });

    this.api = api.restApi;
    this.table = table;
    this.eventBus = publisher.eventBus;
    this.credentials = delivery.secret;
    this.alarmTopic = monitoring.topic;

    const outputs = {
      ApiUrl: this.api.url.replace(/\/$/, ""),
      ApiId: this.api.restApiId,
      TableName: table.tableName,
      SecretArn: delivery.secret.secretArn,
      EventBusName: this.eventBus.eventBusName,
      SweepFunction: sweep.worker.function.functionName,
      QueueUrl: queued.queue.queueUrl,
      DeadLetterQueueUrl: queued.deadLetters.queueUrl,
    };
    // Logical ids gain a prefix and a hash, so tools find an output by its description.
    for (const [name, value] of Object.entries(outputs)) new CfnOutput(this, name, { value, description: name });
  }
}
