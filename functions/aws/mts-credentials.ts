import { GetSecretValueCommand, type SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { Credentials, CredentialsRefused } from "../mts/token.ts";

/** Read for every new token and never cached, so a rotated secret is picked up without a deployment. */
export async function readCredentials(client: SecretsManagerClient, secretArn: string): Promise<Credentials> {
  const { SecretString = "" } = await client.send(new GetSecretValueCommand({ SecretId: secretArn }));
  try {
    // Trimming drops the byte-order mark of a file that was saved on Windows.
    return Credentials.parse(JSON.parse(SecretString.trim()));
  } catch {
    // The parser's message would quote the secret.
    throw new CredentialsRefused('the secret is not JSON with a "clientId" and a "clientSecret"');
  }
}
