// A wallet for a running `npm start`. Its first run subscribes to the gateway's events. Each run books those that have
// come, and prints the statement.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { EventBridgeClient, PutRuleCommand, PutTargetsCommand } from "@aws-sdk/client-eventbridge";
import * as SQS from "@aws-sdk/client-sqs";

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";

const stack = JSON.parse(readFileSync(".local/stack.json", "utf8"));
const credentials = { accessKeyId: "test", secretAccessKey: "test" };
const emulator = { endpoint: stack.awsEndpoint, region: "us-east-1", credentials };
const sqs = new SQS.SQSClient({ ...emulator, useQueueUrlAsEndpoint: false });

/** On AWS, a rule in your CDK app does this. */
async function subscribe() {
  const [bus, name] = [{ EventBusName: stack.eventBusName }, `${stack.stackName}-wallet`];
  const { QueueUrl } = await sqs.send(new SQS.CreateQueueCommand({ QueueName: name }));
  const { Attributes } = await sqs.send(new SQS.GetQueueAttributesCommand({ QueueUrl, AttributeNames: ["QueueArn"] }));
  const bridge = new EventBridgeClient(emulator);
  const EventPattern = JSON.stringify({ source: ["mts-settlement-gateway"] });
  await bridge.send(new PutRuleCommand({ ...bus, Name: name, EventPattern }));
  await bridge.send(new PutTargetsCommand({ ...bus, Rule: name, Targets: [{ Id: "1", Arn: Attributes.QueueArn }] }));
  return QueueUrl;
}

const file = `.local/wallet-${stack.stackName}.json`;
const booked = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
const QueueUrl = await subscribe();

for (;;) {
  const { Messages = [] } = await sqs.send(new SQS.ReceiveMessageCommand({ QueueUrl, WaitTimeSeconds: 2 }));
  if (Messages.length === 0) break;
  for (const { Body, ReceiptHandle } of Messages) {
    const { detail } = JSON.parse(Body);
    // By its id, because an event can come twice. And before it is deleted, so that a crash loses none.
    if (detail.difference?.length > 0)
      writeFileSync(file, JSON.stringify(Object.assign(booked, { [detail.id]: detail })));
    await sqs.send(new SQS.DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
  }
}

const entries = Object.values(booked).sort((a, b) => a.at.localeCompare(b.at));
if (entries.length === 0) console.log("Subscribed. Nothing is booked yet.");
for (const { ticketId, betId = "(all)", kind, type, difference } of entries) {
  const amounts = difference.map(({ amount, currency }) => `${amount} ${currency}`).join(", ");
  console.log(`${ticketId}  ${betId.padEnd(6)}  ${(kind ?? type).padEnd(14)}  ${amounts}`);
}
