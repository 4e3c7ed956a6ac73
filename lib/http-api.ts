import { Duration } from "aws-cdk-lib";
import { EndpointType, LambdaIntegration, ResponseType, RestApi, TokenAuthorizer } from "aws-cdk-lib/aws-apigateway";
import { AnyPrincipal, Effect, PolicyDocument, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import type * as z from "zod";
import type { ApiSettings, LedgerSettings } from "../functions/aws/environment.ts";
import { Refusal } from "../functions/domain/refusal.ts";
import { problemOf, UNAUTHORIZED } from "../functions/http/answer.ts";
import { ROUTES } from "../functions/http/contract.ts";
import { PAGES } from "../functions/http/pages.ts";
import { KEYS_PARTITION } from "../functions/ledger/key-ring.ts";
import { type Core, coreSettings } from "./core.ts";
import { GatewayFunction } from "./gateway-function.ts";
import { acknowledge } from "./nag.ts";
import { STAGE } from "./settings.ts";

const SEND_AGAIN = "Send the same request again: a repeat is harmless.";

/** What API Gateway answers by itself, in the same form as the handler's errors. */
const GATEWAY_PROBLEMS: [ResponseType, Refusal][] = [
  [ResponseType.UNAUTHORIZED, UNAUTHORIZED],
  [ResponseType.ACCESS_DENIED, new Refusal("forbidden", "This address may not call the API.")],
  [ResponseType.MISSING_AUTHENTICATION_TOKEN, new Refusal("not-found", "No such route. GET /openapi.json lists them.")],
  [ResponseType.REQUEST_TOO_LARGE, new Refusal("body-too-large", "The body is too large. Send it in parts.")],
  [ResponseType.THROTTLED, new Refusal("throttled", `Too many requests. Wait a second. ${SEND_AGAIN}`)],
  [ResponseType.DEFAULT_5XX, new Refusal("internal-error", `The gateway failed. ${SEND_AGAIN}`)],
];

/** The REST API, its authorizer and the functions behind its routes. */
export class HttpApi extends Construct {
  readonly restApi: RestApi;
  readonly handler: GatewayFunction<z.input<typeof ApiSettings>>;

  constructor(scope: Construct, id: string, core: Core, sender: IFunction) {
    super(scope, id);
    const { table, settings } = core;
    this.handler = new GatewayFunction(this, "Handler", {
      handler: "api",
      description: "Checks and stores requests, and answers queries",
      timeout: Duration.seconds(29),
      memorySize: 1024,
      settings: { ...coreSettings(core), operatorId: settings.operatorId, senderFunction: sender.functionName },
    });
    this.handler.allow(
      ["dynamodb:BatchGetItem", "dynamodb:PutItem", "dynamodb:BatchWriteItem", "dynamodb:DeleteItem"],
      [table.tableArn],
    );
    this.handler.allow(["dynamodb:Query"], [table.tableArn, table.indexArn("list")]);
    this.handler.allow(["lambda:InvokeFunction"], [sender.functionArn]);
    for (const workflow of Object.values(core.workflows)) workflow.allowStart(this.handler);

    this.restApi = this.#restApi(core);
    const authorizer = this.#authorizer(core);
    const integration = new LambdaIntegration(this.handler.function, { scopePermissionToMethod: false });
    for (const { method, path } of Object.values(ROUTES)) {
      this.restApi.root.resourceForPath(path).addMethod(method, integration, { authorizer });
    }
    this.#servePages();

    for (const [type, refusal] of GATEWAY_PROBLEMS) {
      const problem = problemOf(refusal);
      this.restApi.addGatewayResponse(type.responseType, {
        type,
        statusCode: String(problem.status),
        responseHeaders: {
          "Content-Type": "'application/problem+json'",
          ...(problem.status === 401 && { "WWW-Authenticate": "'Bearer'" }),
        },
        templates: { "application/json": JSON.stringify(problem) },
      });
    }
  }

  #restApi({ settings }: Core): RestApi {
    const restApi = new RestApi(this, "RestApi", {
      restApiName: "MTS Settlement Gateway",
      endpointTypes: [EndpointType.REGIONAL],
      // Bodies arrive as the bytes that were sent, so that a wrong encoding is refused rather than garbled.
      binaryMediaTypes: ["*/*"],
      policy: settings.allowedSourceIps && onlyFrom(settings.allowedSourceIps),
      cloudWatchRole: false,
      deployOptions: {
        stageName: STAGE,
        throttlingRateLimit: settings.apiRateLimit,
        throttlingBurstLimit: Math.min(5000, 2 * settings.apiRateLimit),
      },
    });
    restApi.node.tryRemoveChild("Endpoint");
    acknowledge(
      restApi,
      "APIG1",
      "Access logs need an account-wide role that a stack must not replace. The handler logs.",
    );
    acknowledge(restApi, "APIG2", "The handler parses every request with zod, and its errors name the field.");
    acknowledge(
      restApi,
      "APIG3",
      "Callers are the operator's servers: keys, throttles and an address allow-list guard it.",
    );
    acknowledge(restApi, "APIG6", "Execution logs would hold request data, which has signatures and bettor data.");
    acknowledge(restApi, "COG4", "Callers are machines with API keys, which a Lambda authorizer checks.");
    return restApi;
  }

  #authorizer({ table }: Core): TokenAuthorizer {
    const checker = new GatewayFunction<z.input<typeof LedgerSettings>>(this, "KeyCheck", {
      handler: "authorizer",
      description: "Checks API keys",
      timeout: Duration.seconds(10),
      memorySize: 256,
      settings: { tableName: table.tableName },
    });
    checker.allow(["dynamodb:BatchGetItem"], [table.tableArn], {
      "ForAllValues:StringEquals": { "dynamodb:LeadingKeys": [KEYS_PARTITION] },
    });
    return new TokenAuthorizer(this, "Authorizer", {
      handler: checker.function,
      // What cannot be a key is refused without an invocation.
      validationRegex: "^[Bb][Ee][Aa][Rr][Ee][Rr] +mts_[a-z0-9-]+_[0-9a-f]{64} *$",
      resultsCacheTtl: Duration.minutes(5),
    });
  }

  #servePages(): void {
    const pages = new GatewayFunction(this, "Pages", {
      handler: "pages",
      description: "Serves the files that need no key",
      timeout: Duration.seconds(10),
      memorySize: 128,
    });
    const integration = new LambdaIntegration(pages.function, { scopePermissionToMethod: false });
    for (const path of Object.keys(PAGES)) {
      const method = this.restApi.root.resourceForPath(path).addMethod("GET", integration);
      acknowledge(method, "APIG4", "A static file with no data in it, from a function with no permissions.");
    }
  }
}

function onlyFrom(ranges: string[]): PolicyDocument {
  const invoke = { principals: [new AnyPrincipal()], actions: ["execute-api:Invoke"], resources: ["execute-api:/*"] };
  return new PolicyDocument({
    statements: [
      new PolicyStatement(invoke),
      new PolicyStatement({ ...invoke, effect: Effect.DENY, conditions: { NotIpAddress: { "aws:SourceIp": ranges } } }),
    ],
  });
}
