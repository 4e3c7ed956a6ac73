import { devNull } from "node:os";

export const REGION = "us-east-1";
const CREDENTIALS = { accessKeyId: "test", secretAccessKey: "test" };

/** For SDK clients: everything is explicit, so nothing falls back on the shell's credentials. */
export function clientConfig(endpoint: string): { endpoint: string; region: string; credentials: typeof CREDENTIALS } {
  return { endpoint, region: REGION, credentials: { ...CREDENTIALS } };
}

/** The shell's environment with every way to a real AWS account taken out. */
export function sealedEnvironment(endpoint: string, shell: NodeJS.ProcessEnv = process.env): NodeJS.ProcessEnv {
  const harmless = Object.entries(shell).filter(([name]) => !/^(AWS_|CDK_|AMAZON_|(https?|all)_proxy$)/i.test(name));
  return {
    ...Object.fromEntries(harmless),
    AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
    AWS_REGION: REGION,
    AWS_DEFAULT_REGION: REGION,
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    CDK_S3_FORCE_PATH_STYLE: "true",
    CDK_DISABLE_CLI_TELEMETRY: "true",
    CDK_DISABLE_VERSION_CHECK: "true",
    CDK_NOTICES: "false",
  };
}
