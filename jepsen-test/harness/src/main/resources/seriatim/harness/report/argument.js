// An anomaly's argument, case by case: a picture, and beside it the same steps in words.
import { diagram } from "./diagram.js";
import { button, fill, html, muted, switcher } from "./dom.js";
import { capital, chip, count, mention } from "./format.js";
import { columnsOf } from "./layout.js";
import { byId, report, steps } from "./model.js";

/** For each kind of step, its arrow's style and the word that reads along it. */
const KINDS = {
  process_order: ["order", "then"],
  real_time: ["order", "earlier"],
  logical_time: ["order", "earlier"],
  reads_from: ["seen", "seen by"],
  overwritten: ["missed", "missed"],
  write_order: ["missed", "older than"],
  assumed: ["assumed", "supposed"],
  assumed_source: ["assumed", "supposed seen"],
};
const LEFT_TO_RIGHT = ["real_time", "logical_time", "reads_from"];
const MINOR_ARROWS_MAX = 24;
const REASONS_AT_ONCE = 5;

function kindOf(step) {
  return KINDS[step.kind] ?? ["order", "before"];
}

/** The checker's text, with the operations that it names set off. */
export function prose(text, ops) {
  let parts = [text];
  for (const op of ops) {
    const twin = ops.some(
      (other) => other !== op && other.process === op.process && other.label === op.label,
    );
    const owner = `rocess ${op.process}'s `;
    const line = ` (${op.where})`;
    parts = parts.flatMap((part) =>
      typeof part === "string"
        ? part
            .split(owner + op.label + line)
            .flatMap((piece, index) =>
              index === 0 ? [piece] : [owner, chip(op), (twin ? line : "") + piece],
            )
        : [part],
    );
  }
  return parts;
}

/** Every step that these rest on, and they themselves. */
function closure(chain) {
  const all = new Set(chain);
  all.forEach((step) => step.because.forEach((reason) => all.add(reason)));
  return [...all];
}

/** Where values repeat, only the argument knows which write it takes a read to have seen. */
function namesSources(anomaly) {
  return !anomaly.deadEnd && (anomaly.minimal || !report.operations.guessed);
}

function minorNumber(number, index) {
  return index < 26 ? number + String.fromCharCode(97 + index) : `${number}.${index + 1}`;
}

/** The cycle, the chains behind the steps that are `explained`, and the suppositions they use. */
function arrowsOf({ cycle, assumed }, explained) {
  const arrowOf = (step, number, weight) => {
    const [style, word] = kindOf(step);
    return { from: step.from, to: step.to, style: `${style} ${weight}`, word, number };
  };
  const used = closure(explained);
  return [
    ...cycle.map((step, index) => arrowOf(step, String(index + 1), "major")),
    ...explained.flatMap((step) =>
      step.because.map((reason, at) =>
        arrowOf(reason, minorNumber(cycle.indexOf(step) + 1, at), "minor"),
      ),
    ),
    ...assumed
      .filter((step) => used.some((other) => joinsSame(step, other)))
      .map((step) => arrowOf(step, undefined, "minor")),
  ];
}

function joinsSame(one, other) {
  return one.from === other.from && one.to === other.to;
}

function picture(anomaly, each, explained, columns) {
  const arrows = arrowsOf(each, explained);
  const whole = anomaly.caseCount === 1 && !isLong(each);
  // A write can be in the argument only because a read saw it.
  const unused = (write) => !arrows.some(({ from, to }) => from === write || to === write);
  for (const op of whole && namesSources(anomaly) ? columns.keys() : []) {
    if (unused(op.source) || unused(op))
      arrows.push({ from: op.source, to: op, style: "seen minor", word: "seen by" });
  }
  const drawn = arrows
    .filter(({ from, to }) => from !== to && columns.has(from) && columns.has(to))
    .filter(
      (arrow, index, all) =>
        index < each.cycle.length || all.findIndex((other) => joinsSame(arrow, other)) === index,
    )
    .slice(0, each.cycle.length + MINOR_ARROWS_MAX);
  const active =
    whole || drawn.length === 0 ? undefined : new Set(drawn.flatMap(({ from, to }) => [from, to]));
  return diagram({
    title: `The operations of the anomaly: ${anomaly.name}`,
    columns,
    arrows: drawn,
    active,
  });
}

/** A long argument explains one of its steps at a time. */
function isLong({ cycle }) {
  return cycle.flatMap((step) => step.because).length > REASONS_AT_ONCE;
}

function stepItem(step, number, ops, behind) {
  return html(
    "li",
    { "data-step": number, class: kindOf(step)[0] },
    html("span", { class: "number" }, number ?? "·"),
    html(
      "div",
      {},
      prose(step.sentence, ops),
      step.because.length > 0 && behind,
      step.abridged && muted("The steps behind this one are left out for length."),
    ),
  );
}

/** Deeper reasons wait to be asked for: steps share them, so all at once could be vast. */
function reasons(step, number, ops) {
  const item = (reason, at) => {
    const deeper = html("details", {}, html("summary", {}, "Why?"));
    deeper.addEventListener("toggle", () => deeper.append(reasons(reason, undefined, ops)), {
      once: true,
    });
    return stepItem(reason, number && minorNumber(number, at), ops, deeper);
  };
  return html("ol", { class: "steps" }, step.because.map(item));
}

function words(each, explained, ops, explain) {
  const assumptions = each.assumed.map((step) =>
    html("p", { class: "supposition" }, prose(step.sentence, ops)),
  );
  if (each.cycle.length === 0) return [assumptions, html("p", {}, prose(each.statement, ops))];
  const item = (step, index) => {
    const open = explained.includes(step);
    const toggle = button(open ? "Hide why" : "Show why", () => explain(open ? undefined : index), {
      class: "link",
    });
    return stepItem(step, String(index + 1), ops, [
      " ",
      isLong(each) && toggle,
      open && reasons(step, index + 1, ops),
    ]);
  };
  return [
    assumptions,
    html("ol", { class: "steps" }, each.cycle.map(item)),
    html(
      "p",
      { class: "conclusion" },
      "So ",
      mention(each.cycle[0].from),
      " would have to come before itself. ",
      each.assumed.length > 0 ? "This case is impossible." : "No order can do that.",
    ),
  ];
}

/** While the pointer is on a step, in words or as an arrow, both stand out. */
function linkSteps(element) {
  const light = (event) => {
    const number =
      event.type === "pointerover" && event.target.closest("[data-step]")?.dataset.step;
    element
      .querySelectorAll("[data-step]")
      .forEach((each) => each.classList.toggle("lit", each.dataset.step === number));
  };
  element.addEventListener("pointerover", light);
  element.addEventListener("pointerleave", light);
}

function caseChooser(anomaly, cases, show) {
  const sourced = cases.some(({ assumed }) => assumed[0].kind === "assumed_source");
  const two = anomaly.caseCount === 2 && !sourced;
  const first = ({ assumed }) => two && [": ", mention(assumed[0].from), " is first"];
  const labels = cases.map((each, index) => [`Case ${index + 1}`, first(each)]);
  const leftOut = anomaly.caseCount - cases.length;
  return html(
    "div",
    { class: "cases" },
    html(
      "p",
      {},
      sourced
        ? `Values repeat, so nothing fixes which write was seen, but all ${anomaly.caseCount} cases fail.`
        : two
          ? "Nothing fixes the order of two writes, but it fails either way."
          : `Nothing fixes the order of some writes, but all ${anomaly.caseCount} ways to order them fail.`,
    ),
    switcher("Case", labels, show).element,
    leftOut > 0 && muted(`${capital(count(leftOut, "more case"))} left out for length.`),
  );
}

export function argument(anomaly) {
  const cases = anomaly.cases.map((each) => ({
    ...each,
    assumed: each.assumed.map((place) => steps[place]),
    cycle: (each.cycle ?? []).map((place) => steps[place]),
  }));
  const ids = new Set([...anomaly.core, ...cases.flatMap((each) => each.related ?? [])]);
  const ops = [...ids].sort((a, b) => a - b).map((id) => byId.get(id));
  const pairs = closure(cases.flatMap((each) => each.cycle))
    .filter((step) => LEFT_TO_RIGHT.includes(step.kind))
    .map((step) => [step.from, step.to])
    .concat(namesSources(anomaly) ? ops.map((op) => [op.source, op]) : [])
    .filter(([from]) => ops.includes(from));
  const columns = columnsOf(ops, pairs);
  const body = html("div", { class: "argument" });
  function draw(each, chosen) {
    const explained = each.cycle.filter((_, index) => index === chosen || !isLong(each));
    fill(
      body,
      html("div", { class: "picture scroll" }, picture(anomaly, each, explained, columns)),
      html(
        "div",
        { class: "words" },
        words(each, explained, ops, (index) => draw(each, index)),
      ),
    );
  }
  const show = (index) =>
    draw(
      cases[index],
      cases[index].cycle.findIndex((step) => step.because.length > 0),
    );
  linkSteps(body);
  show(0);
  return [anomaly.caseCount > 1 && caseChooser(anomaly, cases, show), body];
}
