import { Validations } from "aws-cdk-lib";
import type { Construct } from "constructs";

/** Records why a construct departs from one of cdk-nag's AWS Solutions rules. */
export function acknowledge(construct: Construct, rule: string, reason: string): void {
  Validations.of(construct).acknowledge({ id: `AwsSolutions-${rule}`, reason });
}
