# LocalStack in place of the bundled emulator. This file has not been run: see docs/local.md.
#   docker compose up -d && LOCALSTACK_ENDPOINT=http://127.0.0.1:4566 npm run demo
services:
  localstack:
    # The last tag that needs no auth token.
    image: localstack/localstack:4.14.0
    # The functions must reach the MTS simulator, which listens on the host's loopback interface.
    network_mode: host
    environment:
      GATEWAY_LISTEN: 127.0.0.1:4566
      DNS_ADDRESS: "0"
      LAMBDA_DOCKER_NETWORK: host
      LAMBDA_IGNORE_ARCHITECTURE: "1"
      LOCALSTACK_HOST: 127.0.0.1:4566
      HOSTNAME_FROM_LAMBDA: 127.0.0.1
    volumes:
      - /var/run/docker.sock:/var/run/docker.sock
