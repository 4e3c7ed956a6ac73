import { App } from "aws-cdk-lib";
import { gatewayStack } from "../lib/gateway-stack.ts";

gatewayStack(new App());
