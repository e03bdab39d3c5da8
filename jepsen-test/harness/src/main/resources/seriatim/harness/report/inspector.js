// The details of the operation that is selected in the timeline.
import { button, facts, html, muted } from "./dom.js";
import { OUTCOMES, interval, mention, number } from "./format.js";
import { go, report } from "./model.js";

function sourceOf(op, link) {
  if (op.source)
    return [link(op.source), report.operations.guessed && ", or another write of that value"];
  if (op.sawWrite) return "a write that was thinned out";
  if (op.sawInitial) return "the initial value";
  return op.outcome === "ok" && op.f !== "write" && "no write that could have happened";
}

export function inspector(op) {
  if (!op) return muted("Click an operation for its details. A read shows the write that it saw.");
  const link = (other) => button(mention(other), () => go.timeline(other), { class: "link" });
  const hasLog = report.logs.some((log) => log.name === op.node);
  const place = op.rank >= 0 ? `place ${number(op.rank)}` : "not in it: it had no effect";
  return [
    html("h4", {}, mention(op), ` at ${op.where}`),
    facts([
      ["Outcome", OUTCOMES[op.outcome] + (op.error ? `: ${op.error}` : "")],
      ["When", interval(op) + (op.lt && `; logical time ${op.lt}`)],
      [
        "Node",
        op.node && [op.node, " ", hasLog && button("log", () => go.log(op), { class: "link" })],
      ],
      ["Saw", sourceOf(op, link)],
      ["Missed", op.missed && [link(op.missed), ", which had already ended"]],
      ["Proven order", report.ordered > 0 && place],
    ]),
  ];
}
