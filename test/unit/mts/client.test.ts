import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MtsClient } from "../../../functions/mts/client.ts";
import { CredentialsRefused, TokenCache } from "../../../functions/mts/token.ts";
import { FakeClock } from "../../../tools/testbed/fake-clock.ts";
import { MINUTE, NOW } from "../../support/messages.ts";

const REQUEST = { operation: "ticket-ext-settlement", content: { type: "ext-settlement" } };
const accepted = (more) => ({ type: "ext-settlement-reply", status: "accepted", code: 0, ...more });

async function connected() {
  const clock = new FakeClock(NOW);
  const rig = { clock, sockets: [], incidents: [], tokens: 0, refuse: false };
  rig.client = new MtsClient({
    operatorId: 9985,
    clock,
    timeouts: { connectMs: 3000, replyMs: 2000 },
    report: (incident) => rig.incidents.push(incident),
    tokens: new TokenCache(async () => ({ access_token: `token-${++rig.tokens}`, expires_in: 300 }), clock),
    async dial(token, listener) {
      if (rig.refuse) throw new CredentialsRefused("401");
      const socket = {
        token,
        listener,
        alive: true,
        closed: false,
        sent: [],
        send: (text) => socket.sent.push(JSON.parse(text)),
        ping: () => socket.alive && listener.pong(),
        close: () => Object.assign(socket, { closed: true }),
        reply: (correlationId, content) => listener.message(JSON.stringify({ correlationId, content })),
      };
      rig.sockets.push(socket);
      return socket;
    },
  });
  rig.connect = () => clock.run(rig.client.connect());
  rig.send = (correlationId) => rig.client.exchange(REQUEST, { correlationId, rememberAs: `name-${correlationId}` });
  await rig.connect();
  return rig;
}

describe("the MTS client", () => {
  it("matches replies by correlationId, through junk, duplicates and any order", async () => {
    const { send, sockets, incidents } = await connected();
    const outcomes = Promise.all([send("a"), send("b")]);
    for (const junk of ["", "null", "{", '{"message":"Forbidden"}']) sockets[0].listener.message(junk);
    for (const id of ["b", "b", "a"]) sockets[0].reply(id, accepted({ novel: id }));
    expect((await outcomes).map(({ reply }) => reply.novel)).toEqual(["a", "b"]);
    expect(incidents).toEqual(Array(5).fill("stray-frame"));
  });

  it("neither throws nor hangs on arbitrary frames", async () => {
    const addressed = fc.jsonValue().map((content) => JSON.stringify({ correlationId: "a", content }));
    const property = fc.asyncProperty(
      fc.array(fc.oneof(fc.string({ unit: "binary" }), fc.json(), addressed)),
      async (frames) => {
        const { clock, send, sockets } = await connected();
        const outcome = send("a");
        for (const frame of frames) sockets[0].listener.message(frame);
        expect((await clock.run(outcome)).type).toBe("unanswered");
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 200 });
  });

  it("keeps a socket that answers a ping, and replaces one that died while the function was frozen", async () => {
    const { clock, connect, sockets } = await connected();
    await clock.advance(MINUTE);
    await connect();
    expect(sockets).toHaveLength(1);
    sockets[0].alive = false;
    await clock.advance(MINUTE);
    await connect();
    expect(sockets.map(({ closed, token }) => [closed, token])).toEqual([
      [true, "token-1"],
      [false, "token-1"],
    ]);
  });

  it("rotates before two hours with a new token, and still hears the old socket's last reply", async () => {
    const { clock, connect, send, sockets } = await connected();
    await clock.advance(100 * MINUTE);
    const outcome = send("a");
    await clock.advance(1);
    await connect();
    expect([sockets[0].closed, sockets[1].token]).toEqual([false, "token-2"]);
    sockets[0].reply("a", accepted());
    expect([(await outcome).type, sockets[0].closed]).toEqual(["reply", true]);
  });

  it("gives up at once on what a closed socket carried, and sends nothing more on it", async () => {
    const { send, sockets } = await connected();
    const outcome = send("a");
    sockets[0].listener.closed("cut");
    expect([(await outcome).type, (await send("b")).type]).toEqual(["unanswered", "not-sent"]);
  });

  it("remembers a late acceptance, but not a late rejection", async () => {
    const { clock, client, send, sockets } = await connected();
    await clock.run(Promise.all([send("a"), send("b")]));
    sockets[0].reply("a", accepted());
    sockets[0].reply("b", accepted({ status: "rejected", code: -206 }));
    expect([client.lateAcceptance("name-a"), client.lateAcceptance("name-b")]).toEqual([accepted(), undefined]);
  });

  it("takes a new token and socket after an authorisation error, and reports a refusal", async () => {
    const rig = await connected();
    const outcome = rig.send("a");
    rig.sockets[0].reply("a", { type: "error-reply", code: 100 });
    await outcome;
    rig.refuse = true;
    expect((await rig.connect()).type).toBe("not-sent");
    expect([rig.tokens, rig.incidents]).toEqual([2, ["credentials-refused", "credentials-refused"]]);
  });

  it("does not send a message over MTS's limit", async () => {
    const { client, sockets } = await connected();
    const content = { type: "x", padding: "é".repeat(64_000) };
    expect((await client.exchange({ operation: "x", content }, { correlationId: "a" })).type).toBe("not-sent");
    expect(sockets[0].sent).toEqual([]);
  });
});
