// The report's data, with operations as objects that point at each other.

export const report = JSON.parse(document.getElementById("data").textContent);

const INITIAL = -2;
const table = report.operations;

function decode(row) {
  const [id, where, process, key, f, outcome, label, start, took, node, error, lt, rank, saw] = row;
  return {
    id,
    where,
    process: table.processes[process],
    key,
    f,
    outcome,
    label,
    start,
    end: start + Math.max(0, took),
    finished: took >= 0,
    node: table.texts[node],
    error: table.texts[error],
    lt,
    rank,
    sawInitial: saw === INITIAL,
    sawWrite: saw >= 0,
  };
}

/** In order of invocation. Each may have the `source` that it saw, and a write that it `missed`. */
export const operations = table.rows.map(decode);

export const byId = new Map(operations.map((op) => [op.id, op]));

table.rows.forEach((row, index) => {
  [operations[index].source, operations[index].missed] = row.slice(-2).map((id) => byId.get(id));
});

/** The steps of every anomaly's argument. */
export const steps = report.anomalies.steps.map((step) => ({
  ...step,
  from: byId.get(step.ends[0]),
  to: byId.get(step.ends[1]),
}));

steps.forEach((step) => (step.because = step.because.map((place) => steps[place])));

export function faultsDuring(from, to) {
  return report.faults.bands.filter((band) => band.from <= to && band.to >= from);
}

/** Orders processes: numbers, which are text because they may have more than 53 bits, then names. */
export function byNumber(a, b) {
  const [first, second] = [a, b].map((process) => /^-?\d+$/.test(process));
  if (first && second) return Number(BigInt(a) - BigInt(b));
  return second - first || a.localeCompare(b, "en", { numeric: true });
}

/** How one part of the page sends the reader to another. Each part puts its function here. */
export const go = { timeline: undefined, log: undefined };
