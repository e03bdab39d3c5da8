// The histories that the tests open, as lists of events.

export const MARKUP = `</script><!--<img src=x onerror="alert(1)">\u2028&amp;`;

/** Operations one after another, each `[process, f, key, value, type]`, a millisecond an event. */
function serial(operations, extra = () => ({})) {
  return operations.flatMap(([process, f, key, value, type = "ok"], index) => {
    const pair = (each) => (key === undefined ? each : [key, each]);
    const event = (at) => ({ process, f, time: (2 * index + at) * 1e6, ...extra(index) });
    return [
      { ...event(0), type: "invoke", value: pair(f === "read" ? null : value) },
      { ...event(1), type, value: pair(value) },
    ];
  });
}

function untimed(events) {
  return events.map((event) => ({ ...event, time: undefined }));
}

/** Neither order of the two owners' writes, with either of the two prices', suits all readers. */
function caseSplit() {
  const registers = ["owner", "price"];
  const values = [10, 20];
  let process = 0;
  const each = (operations) =>
    registers.flatMap((key, side) =>
      values.flatMap((value) => {
        process++;
        return operations(key, value, registers[1 - side]).map((op) => [process, ...op]);
      }),
    );
  return serial([
    ...each((key, value) => [
      ["write", key, value],
      ["write", `${key}-${value}`, "set"],
    ]),
    ...each((key, value, other) => [
      ...values.map((set) => ["read", `${other}-${set}`, "set"]),
      ["read", key, value],
    ]),
  ]);
}

/** Enough operations to be thinned, by thousands of processes, with a lost write in the middle. */
function long() {
  const operations = Array.from({ length: 52_000 }, (_, index) => {
    const write = index - (index % 2);
    return [
      Math.floor(index / 20),
      index % 2 ? "read" : "write",
      index >> 6,
      index === 30_001 ? null : write,
    ];
  });
  return serial(operations);
}

/** Each process misses the next one's write, so the core is all of it. */
function ring(size) {
  return serial(
    Array.from({ length: size }, (_, process) => [
      [process, "write", process, 1],
      [process, "read", (process + 1) % size, null],
    ]).flat(),
  );
}

/** Writes that are all under way at once, of which only the first ends. */
function crowd(size) {
  const invocations = Array.from({ length: size }, (_, process) => ({
    process,
    type: "invoke",
    f: "write",
    value: process,
    time: process,
  }));
  return [...invocations, { ...invocations[0], type: "ok", time: size }];
}

function nemesis(f, value, time) {
  return { process: "nemesis", type: "info", f, value, time };
}

export const HISTORIES = {
  stale: serial([
    [0, "write", "x", 1],
    [0, "write", "x", 2],
    [1, "read", "x", 1],
    [2, "write", "y", 1],
    [2, "write", "y", 2, "fail"],
    [2, "write", "y", 3, "info"],
  ]),
  crossed: untimed(
    serial([
      [0, "write", "door", 1],
      [1, "write", "gate", 1],
      [2, "write", "other", 1],
      [0, "read", "gate", null],
      [1, "read", "door", null],
    ]),
  ),
  split: caseSplit(),
  unknown: serial([[0, "write", "x", 1, "fail"]]),
  empty: [],
  markup: [
    nemesis("start", MARKUP, 0),
    ...serial(
      [
        [0, "write", MARKUP, MARKUP],
        [0, "read", MARKUP, null],
        [0, "read", "x", null, "fail"],
      ],
      () => ({ node: MARKUP, error: MARKUP }),
    ),
    nemesis(MARKUP, null, 7e6),
  ],
  repeats: serial([
    ...[2, 2, 2, 1].map((value) => [0, "write", undefined, value]),
    [0, "read", undefined, 2],
  ]),
  counted: serial([
    ...[0, 1].map((process) => [`writer ${process}`, "write", undefined, 1]),
    ...["ann", "bob", 7].map((process) => [process, "cas", undefined, [1, 2]]),
  ]),
  unwritten: serial([
    [0, "write", "x", 5, "fail"],
    [1, "read", "x", 5],
  ]),
  long: long(),
  ring: ring(70),
  crowd: crowd(3000),
};

function description(logicalTimes) {
  return JSON.stringify({
    format: 1,
    version: "0",
    started: "2020-01-01T00:00:00Z",
    system: "mock",
    build: MARKUP,
    where: "nowhere",
    nodes: ["n1", "n2"],
    workload: "register",
    nemesis: ["partition"],
    seed: 1,
    promises: { linearizable: false, "logical-times": logicalTimes, leader: false },
    "patience-ms": 10_000,
    rerun: ["test", MARKUP],
  });
}

/** A run that is consistent, but whose read is stale in logical times beyond 53 bits. */
export const UNTIMELY = {
  "test.json": description(true),
  "history.edn": `
    {:time 1 :process 0 :type :invoke :f :write :value ["x" 1] :node "n1"}
    {:time 2 :process 1 :type :invoke :f :read :value ["x" nil] :node "n2"}
    {:time 3 :process 0 :type :ok :f :write :value ["x" 1] :lt [1 9007199254740993]}
    {:time 4 :process 1 :type :ok :f :read :value ["x" nil] :lt [9007199254740995 9007199254740997]}`,
};

/** A run that is consistent, but in which a node exits while its one-way link is cut. */
export const EXITED = {
  "test.json": description(false),
  "history.edn": `
    {:time 0 :process :nemesis :type :info :f :start-partition
     :value {:window 1 :fault "partition-one-way" :stage "started" :cut [["n1" "n2"]] :effect 1}}
    {:time 1000 :process 0 :type :invoke :f :write :value ["x" 1] :node "n1"}
    {:time 2000 :process 0 :type :ok :f :write :value ["x" 1] :node "n1"}
    {:time 3000 :process :nemesis :type :info :f :node-exited :value {:node "n2" :status 70}}`,
  "n2/node.log": `${MARKUP}\n`,
};
