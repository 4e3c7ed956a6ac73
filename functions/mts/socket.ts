import { WebSocket } from "ws";
import { CredentialsRefused } from "./token.ts";

/** MTS's limits are 32 KB and 128 KB. Its SDKs read those as thousands, and so do we. */
export const MAX_FRAME_BYTES = 32_000;
export const MAX_MESSAGE_BYTES = 4 * MAX_FRAME_BYTES;

/** Twice MTS's own limit, and still small enough to be stored with its transaction. */
const MAX_INCOMING_BYTES = 256 * 1024;

export interface Socket {
  send(text: string): void;
  ping(): void;
  close(): void;
}

export interface SocketListener {
  message(text: string): void;
  pong(): void;
  closed(reason: string): void;
}

export type Dial = (token: string, listener: SocketListener) => Promise<Socket>;

export function webSocketDial(url: string, timeoutMs: number): Dial {
  return (token, listener) =>
    new Promise((resolve, reject) => {
      const socket = new WebSocket(url, {
        headers: { Authorization: `Bearer ${token}` },
        handshakeTimeout: timeoutMs,
        maxPayload: MAX_INCOMING_BYTES,
        perMessageDeflate: false,
      });
      socket.on("unexpected-response", (_request, { statusCode }) => {
        const refusal = `the handshake was refused (HTTP ${statusCode})`;
        reject(statusCode === 401 || statusCode === 403 ? new CredentialsRefused(refusal) : new Error(refusal));
        socket.terminate();
      });
      // After the handshake an error is always followed by a close, which is what the listener hears.
      socket.on("error", reject);
      socket.on("close", (code) => listener.closed(`the socket closed with code ${code}`));
      socket.on("message", (data) => listener.message(data.toString()));
      socket.on("pong", () => listener.pong());
      socket.on("open", () =>
        resolve({
          send: (text) => sendFrames(socket, text),
          ping: () => socket.ping(),
          close: () => socket.terminate(),
        }),
      );
    });
}

function sendFrames(socket: WebSocket, text: string): void {
  const bytes = Buffer.from(text);
  for (let start = 0; start < bytes.length; start += MAX_FRAME_BYTES) {
    const end = start + MAX_FRAME_BYTES;
    socket.send(bytes.subarray(start, end), { binary: false, fin: end >= bytes.length });
  }
}
