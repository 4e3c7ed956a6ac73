import { Duration, Stack } from "aws-cdk-lib";
import {
  Alarm,
  AlarmStatusWidget,
  ComparisonOperator,
  Dashboard,
  GraphWidget,
  type IMetric,
  Metric,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import type { Metric as MetricName } from "../functions/usecases/ports.ts";
import { METRICS_NAMESPACE, serviceName } from "./gateway-function.ts";
import type { HttpApi } from "./http-api.ts";
import type { Publisher } from "./publisher.ts";
import type { QueuedLane } from "./queued-lane.ts";

const PERIOD = Duration.minutes(5);

export interface MonitoringProps {
  api: HttpApi;
  queued: QueuedLane;
  publisher: Publisher;
  alarmEmail?: string;
}

interface Watch {
  metric: IMetric;
  /** What the business suffers while the alarm is on. */
  impact: string;
  atLeast?: number;
  /** It fires on too little rather than too much. */
  heartbeat?: boolean;
}

/** Alarms and a dashboard. Each alarm has an entry of the same name in docs/runbook.md. */
export class Monitoring extends Construct {
  readonly topic: Topic;

  constructor(scope: Construct, id: string, props: MonitoringProps) {
    super(scope, id);
    this.topic = new Topic(this, "Alarms", { enforceSSL: true });
    // A topic policy replaces the default one, which is what would have let CloudWatch publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { "aws:SourceAccount": Stack.of(this).account } },
      }),
    );
    if (props.alarmEmail) this.topic.addSubscription(new EmailSubscription(props.alarmEmail));

    const alarms = Object.entries(this.#watches(props)).map(([name, watch]) => this.#alarm(name, watch));
    const graph = (title: string, ...left: IMetric[]): GraphWidget => new GraphWidget({ title, left, width: 8 });
    const counts = (...names: MetricName[]): IMetric[] => names.map((name) => this.#metric(name));
    const { restApi } = props.api;
    new Dashboard(this, "Dashboard", {
      widgets: [
        [new AlarmStatusWidget({ title: "Alarms", alarms, width: 24 })],
        [
          graph("Outcomes", ...counts("Accepted", "Rejected", "UnknownOutcomes")),
          graph("Attempts", ...counts("Attempts", "FailedAttempts", "Redriven")),
          graph("Deadlines", ...counts("DeadlineWarnings", "DefaultLosses")),
        ],
        [
          graph("Oldest pending, seconds", this.#metric("PendingSeconds", "Maximum")),
          graph("Jobs waiting", props.queued.queue.metricApproximateNumberOfMessagesVisible()),
          graph("API", restApi.metricCount(), restApi.metricClientError(), restApi.metricServerError()),
        ],
      ],
    });
  }

  #watches({ api, queued, publisher }: MonitoringProps): Record<string, Watch> {
    const depth = (queue: Queue): IMetric => queue.metricApproximateNumberOfMessagesVisible({ period: PERIOD });
    return {
      DeadLetters: {
        metric: depth(queued.deadLetters),
        impact:
          "A delivery job keeps failing. Its settlements are safe in the ledger, but reach MTS up to an hour late.",
      },
      EventsUnpublished: {
        metric: depth(publisher.deadLetters),
        impact: "Events were not published, so your systems have missed outcomes or deadline warnings.",
      },
      EventsLate: {
        metric: publisher.worker.function.metric("IteratorAge", { statistic: "Maximum", period: PERIOD }),
        atLeast: Duration.minutes(10).toMilliseconds(),
        impact: "Events are over 10 minutes late, and so are the alarms on outcomes and deadlines.",
      },
      UnknownOutcomes: {
        metric: this.#metric("UnknownOutcomes"),
        impact: "MTS may or may not have applied a transaction. Your books and MTS's may differ until it is resolved.",
      },
      OldestPending: {
        metric: this.#metric("PendingSeconds", "Maximum").with({ period: Duration.minutes(15) }),
        atLeast: Duration.minutes(15).toSeconds(),
        impact: "A transaction has not reached MTS for 15 minutes, so MTS's view of your liability is out of date.",
      },
      DeadlineNear: {
        metric: this.#metric("DeadlineWarnings"),
        impact: "A bet is close to its deadline. Unless it is settled, MTS will book it as lost.",
      },
      DefaultLoss: {
        metric: this.#metric("DefaultLosses"),
        impact: "A bet passed its deadline and MTS books it as lost, even if the bettor won.",
      },
      CredentialsRefused: {
        metric: this.#metric("CredentialsRefused"),
        impact: "MTS refuses our credentials. Nothing is delivered, and cash-out placements expire.",
      },
      OperatorNotConfigured: {
        metric: this.#metric("ConfigurationRejections"),
        impact: "MTS does not know this operator, or has a feature switched off. Every such message is rejected.",
      },
      SweepNotRunning: {
        metric: this.#metric("SweepsCompleted"),
        heartbeat: true,
        impact: "No sweep has succeeded for 10 minutes. Deadlines pass unwarned and stalled deliveries stay stalled.",
      },
      ApiFailing: {
        metric: api.restApi.metricServerError({ period: PERIOD }),
        atLeast: 5,
        impact: "The API is failing. Callers that do not retry are losing settlements.",
      },
    };
  }

  #metric(metricName: MetricName, statistic = "Sum"): Metric {
    const dimensionsMap = { service: serviceName(this) };
    return new Metric({ namespace: METRICS_NAMESPACE, metricName, dimensionsMap, statistic, period: PERIOD });
  }

  #alarm(name: string, { metric, impact, atLeast = 1, heartbeat }: Watch): Alarm {
    const alarm = new Alarm(this, name, {
      metric,
      alarmDescription: `${impact} Runbook: ${name}.`,
      threshold: atLeast,
      evaluationPeriods: heartbeat ? 2 : 1,
      comparisonOperator: heartbeat
        ? ComparisonOperator.LESS_THAN_THRESHOLD
        : ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
      treatMissingData: heartbeat ? TreatMissingData.BREACHING : TreatMissingData.NOT_BREACHING,
    });
    alarm.addAlarmAction(new SnsAction(this.topic));
    return alarm;
  }
}
