// node-redis and ioredis against a node, a node with a secret, and cutter.py, whose ports are the arguments.
import assert from "node:assert/strict";
import { Redis } from "ioredis";
import { createClient } from "redis";

const host = "127.0.0.1";
const [open, locked, cutter] = process.argv.slice(2).map(Number);

async function use(client, key) {
  assert.equal(await client.get(key), null);
  assert.equal(await client.set(key, "é\r\n"), "OK");
  await assert.rejects(client.multi().set(key, "in a transaction").exec());
  assert.equal(await client.get(key), "é\r\n");
  assert.deepEqual(await Promise.all([client.set("p", key), client.get("p")]), ["OK", key]);
  assert.match(await client.info(), /^# Node\r\n/);
  await client.quit();
}

await use(await createClient({ socket: { host, port: open } }).connect(), "node-redis");
await use(
  await createClient({ socket: { host, port: locked }, password: "sesame", name: "me" }).connect(),
  "node-redis",
);
const nodeRedis = createClient({ socket: { host, port: cutter } }).on("error", () => {});
await nodeRedis.connect();
await assert.rejects(nodeRedis.set("k", "cut-node-redis"));
assert.equal(await nodeRedis.ping(), "PONG");
nodeRedis.destroy();
console.log("node-redis passed");

await use(new Redis(open, host), "ioredis");
await use(new Redis(locked, host, { password: "sesame", connectionName: "me" }), "ioredis");
const ioredis = new Redis(cutter, host, { autoResendUnfulfilledCommands: false, maxRetriesPerRequest: 0 });
await new Promise((ready) => ioredis.once("ready", ready));
await assert.rejects(ioredis.set("k", "cut-ioredis"));
assert.equal(await ioredis.ping(), "PONG");
ioredis.disconnect();
console.log("ioredis passed");
