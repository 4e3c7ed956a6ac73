import { type CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import * as z from "zod";
import { Stop } from "./exit.ts";

/** What every release has. Later ones have more. */
const Outputs = z.looseObject({
  ApiId: z.string(),
  TableName: z.string(),
  SecretArn: z.string(),
  EventBusName: z.string(),
  SweepFunction: z.string(),
  QueueUrl: z.string(),
  DeadLetterQueueUrl: z.string(),
});
export type Outputs = z.infer<typeof Outputs>;

export async function stackOutputs(client: CloudFormationClient, stackName: string): Promise<Outputs> {
  const { Stacks } = await client.send(new DescribeStacksCommand({ StackName: stackName }));
  const entries = (Stacks?.[0]?.Outputs ?? []).map((output) => [output.Description, output.OutputValue]);
  const outputs = Outputs.safeParse(Object.fromEntries(entries));
  if (!outputs.success) throw new Stop("refused", `The stack ${stackName} holds no settlement gateway.`);
  return outputs.data;
}
