import { paginateListSubscriptionsByTopic, SNSClient, type Subscription } from "@aws-sdk/client-sns";
import { counted } from "../terminal.ts";
import { calling, failed, passed, type Verdict } from "./check.ts";
import type { Patient } from "./patient.ts";

export async function checkAlarms(patient: Patient): Promise<Verdict> {
  const subscriptions = await calling("sns:ListSubscriptionsByTopic", subscriptionsOf(patient));
  // In place of an ARN, one that gets nothing has "PendingConfirmation" or "Deleted".
  const confirmed = subscriptions.filter(({ SubscriptionArn }) => SubscriptionArn?.startsWith("arn:"));
  if (confirmed.length > 0) return passed(`Their topic has ${counted(confirmed.length, "confirmed subscriber")}.`);
  if (subscriptions.some(({ SubscriptionArn }) => SubscriptionArn === "PendingConfirmation")) {
    return failed("No subscription is confirmed, so an alarm reaches nobody.", "Follow the link in AWS's email.");
  }
  return failed(
    "Nobody is subscribed, so an alarm reaches nobody.",
    `Deploy with alarmEmail, or subscribe your pager to ${patient.parts.AlarmTopicArn}.`,
  );
}

async function subscriptionsOf({ aws, parts }: Patient): Promise<Subscription[]> {
  const all: Subscription[] = [];
  const pages = paginateListSubscriptionsByTopic({ client: new SNSClient(aws) }, { TopicArn: parts.AlarmTopicArn });
  for await (const { Subscriptions = [] } of pages) all.push(...Subscriptions);
  return all;
}
