import middy from "@middy/core";
import httpHeaderNormalizer from "@middy/http-header-normalizer";
import type { APIGatewayProxyEvent, APIGatewayProxyResult } from "aws-lambda";
import { ApiSettings, readSettings } from "../aws/environment.ts";
import { awsPorts } from "../aws/ports.ts";
import { quotesFrom } from "../aws/quotes.ts";
import { route } from "../http/router.ts";

const settings = readSettings(ApiSettings);
const ports = { ...awsPorts(settings), operatorId: settings.operatorId, quote: quotesFrom(settings.senderFunction) };

export const handler = middy<APIGatewayProxyEvent, APIGatewayProxyResult>()
  .use(ports.telemetry.middleware())
  .use(httpHeaderNormalizer())
  .handler((event) => route(event, ports));
