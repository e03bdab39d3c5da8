// One card for each anomaly: its argument, where and when its operations ran, and its core.
import { argument, prose } from "./argument.js";
import { button, html, muted, section } from "./dom.js";
import { capital, chip, count, interval, number } from "./format.js";
import { byId, faultsDuring, go, report } from "./model.js";
import { network } from "./network.js";

const OPEN_TABLE_ROWS_MAX = 8;
const BREAKS = {
  sequential: "breaks sequential consistency",
  linearizable: "breaks linearizability",
  "logical-time": "breaks the logical-time invariant",
};

function save(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/edn" }));
  html("a", { href, download: name }).click();
}

function download(anomaly, index) {
  if (anomaly.deadEnd)
    return muted("No small core was found. These operations are where the search got stuck.");
  if (anomaly.edn === undefined)
    return muted("The core is too large to include. The proof file lists its operations.");
  const name = index === 0 ? "core.edn" : `core-${index + 1}.edn`;
  const model = anomaly.check === "linearizable" ? " --model linearizable" : "";
  return html(
    "p",
    { class: "download" },
    button("Download the core", () => save(name, anomaly.edn)),
    html(
      "span",
      { class: "muted" },
      anomaly.check === "logical-time"
        ? "It breaks the invariant by itself. The check command does not test logical times, and may find it valid."
        : ["It fails by itself: ", html("code", {}, `seriatim check${model} ${name}`)],
    ),
  );
}

function operationTable(ops) {
  const faultsOf = (op) =>
    faultsDuring(op.start, op.end)
      .map((band) => band.label)
      .join("; ") || "none";
  const hasLog = (op) => report.logs.some((log) => log.name === op.node);
  const columns = [
    ["Process", (op) => op.process],
    ["Operation", chip],
    ["Where", (op) => op.where],
    ops.some((op) => op.node) && ["Node", (op) => op.node],
    ["When", interval],
    ops.some((op) => op.lt) && ["Logical time", (op) => op.lt],
    report.faults.bands.length > 0 && ["Faults", faultsOf],
    [
      "See in",
      (op) => [
        button("timeline", () => go.timeline(op), { class: "link" }),
        hasLog(op) && button("log", () => go.log(op), { class: "link" }),
      ],
    ],
  ].filter(Boolean);
  return html(
    "div",
    { class: "scroll" },
    html(
      "table",
      {},
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          columns.map(([title]) => html("th", {}, title)),
        ),
      ),
      html(
        "tbody",
        {},
        ops.map((op) =>
          html(
            "tr",
            {},
            columns.map(([, cell]) => html("td", {}, cell(op))),
          ),
        ),
      ),
    ),
  );
}

/** A picture for each set of faults under which one of the operations ran. */
function situations(ops) {
  const sets = new Map();
  for (const op of ops) {
    const bands = faultsDuring(op.start, op.start);
    const key = bands.map((band) => band.from).join();
    if (!sets.has(key)) sets.set(key, { bands, lines: [] });
    sets.get(key).lines.push(op.where);
  }
  const title = (lines) => (sets.size === 1 ? "As these began" : `As ${lines.join(", ")} began`);
  return html(
    "div",
    { class: "situations" },
    [...sets.values()].map(({ bands, lines }) => network(title(lines), bands)),
  );
}

function content(anomaly, index) {
  const ops = anomaly.core.map((id) => byId.get(id));
  const whole = ops.length === anomaly.coreSize;
  const listed = whole
    ? count(ops.length, "operation")
    : `first ${ops.length} of ${number(anomaly.coreSize)} operations`;
  const notes = [
    anomaly.cases.some((each) => each.cycle) && "An arrow means “must come before”.",
    anomaly.minimal && anomaly.coreSize > 1 && "Every operation is needed.",
    anomaly.eachRegisterFine &&
      "Each register alone is fine: only together do they have no legal order.",
  ].filter(Boolean);
  return [
    whole
      ? argument(anomaly)
      : html(
          "p",
          {},
          anomaly.cases[0]?.statement,
          " The core is too large to draw. The check command prints its argument.",
        ),
    anomaly.otherWrites.length > 0 &&
      html("p", { class: "others" }, prose(anomaly.otherWrites.join(" "), ops)),
    muted(notes.join(" ")),
    html(
      "details",
      { class: "where", open: ops.length <= OPEN_TABLE_ROWS_MAX && "" },
      html("summary", {}, `Where and when (${listed})`),
      operationTable(ops),
      report.faults.bands.length > 0 && situations(ops),
    ),
    download(anomaly, index),
  ];
}

function card(anomaly, index) {
  const details = html(
    "details",
    { class: "card anomaly", open: index === 0 && "" },
    html(
      "summary",
      {},
      html("h3", {}, capital(anomaly.name)),
      html(
        "span",
        { class: "muted" },
        `${count(anomaly.coreSize, "operation")} · ${BREAKS[anomaly.check]}`,
      ),
      html(
        "p",
        {},
        prose(
          anomaly.summary,
          anomaly.core.map((id) => byId.get(id)),
        ),
      ),
    ),
  );
  const draw = () => details.append(html("div", {}, content(anomaly, index)));
  if (index === 0) draw();
  else details.addEventListener("toggle", draw, { once: true });
  return details;
}

export function anomalies() {
  const { list, hints } = report.anomalies;
  const title = list.length > 0 ? "What went wrong" : "Worth knowing";
  const parts = [...hints.map((hint) => html("p", { class: "hint" }, hint)), ...list.map(card)];
  return parts.length > 0 && section("anomalies", title, parts);
}
