// A few operations in one lane for each process, with arrows between them.
import { svg } from "./dom.js";
import { cut } from "./format.js";
import { router } from "./layout.js";
import { byNumber, go } from "./model.js";

const BOX_HEIGHT = 46;
const LABEL_MAX = 28;
const CHARACTER_WIDTH = 7.9;
const SMALL_CHARACTER_WIDTH = 6.6;
const PADDING = 14;
const SCALE_MIN = 0.7;

function caption(op) {
  const parts = [
    op.node && `on ${cut(op.node, 12)}`,
    { ok: op.where, fail: "failed", info: "outcome unknown" }[op.outcome],
  ];
  return parts.filter(Boolean).join(" · ");
}

function boxWidth(op) {
  const label = [...cut(op.label, LABEL_MAX)].length * CHARACTER_WIDTH;
  return 22 + Math.max(label, caption(op).length * SMALL_CHARACTER_WIDTH);
}

function drawBox({ op, x, y, width, faded }) {
  return svg(
    "g",
    {
      class: `box ${op.f} ${op.outcome}${faded ? " faded" : ""}`,
      transform: `translate(${x} ${y})`,
      onclick: () => go.timeline(op),
    },
    svg("title", {}, `${op.label}\nClick to see it in the timeline.`),
    svg("rect", {
      x: -width / 2,
      y: -BOX_HEIGHT / 2,
      width,
      height: BOX_HEIGHT,
      rx: op.f === "read" ? 18 : 4,
    }),
    svg("text", { class: "label", y: -2 }, cut(op.label, LABEL_MAX)),
    svg("text", { class: "caption", y: 14 }, caption(op)),
  );
}

function drawArrow(arrow, { points, tag }) {
  const [before, tip] = [points.at(-3), points.at(-1)];
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const group = { class: `arrow ${arrow.style}`, "data-step": arrow.number };
  const line = svg(
    "g",
    group,
    svg("polyline", {
      points: points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" "),
    }),
    svg("path", {
      d: "M3 0-8-5-8 5Z",
      transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})`,
    }),
  );
  const label =
    tag &&
    svg(
      "g",
      { ...group, transform: `translate(${tag.x} ${tag.y})` },
      svg("rect", { x: -tag.width / 2, y: -10, width: tag.width, height: 20, rx: 10 }),
      svg("text", { y: 4 }, tagText(arrow)),
    );
  return { line, label };
}

function tagText(arrow) {
  return [arrow.number, arrow.word].filter(Boolean).join(" ");
}

/**
 * `columns` maps each operation to its column. An arrow has `from`, `to` and a `style`, and may have
 * a `number` and a `word`. Operations outside `active` are faded.
 */
export function diagram({
  title,
  columns,
  arrows,
  active = new Set(columns.keys()),
  compact = false,
}) {
  const ops = [...columns.keys()];
  const lanes = [...new Set(ops.map((op) => op.process))].sort(byNumber);
  const left = 70 + Math.max(...lanes.map((process) => process.length)) * CHARACTER_WIDTH;
  const used = [...new Set(columns.values())].sort((a, b) => a - b);
  // Arrows get more room where there are few boxes.
  const gap = compact ? 76 : Math.max(88, 330 - 70 * used.length);
  const laneHeight = compact ? 84 : Math.max(84, 200 - 30 * lanes.length);
  const margin = compact ? 40 : lanes.length === 1 && arrows.length > 0 ? 90 : 60;
  const laneY = (index) => margin + index * laneHeight;
  const boxes = new Map();
  let edge = left + PADDING;
  for (const column of used) {
    const members = ops.filter((op) => columns.get(op) === column);
    const width = Math.max(...members.map(boxWidth));
    for (const op of members) {
      const y = laneY(lanes.indexOf(op.process));
      boxes.set(op, {
        op,
        x: edge + width / 2,
        y,
        width,
        height: BOX_HEIGHT,
        faded: !active.has(op),
      });
    }
    edge += width + gap;
  }
  const width = edge - gap + 2 * PADDING;
  const height = laneY(lanes.length - 1) + margin;
  const frame = { x: (left + width) / 2, y: height / 2, width: width - left, height };
  const route = router([...boxes.values()], frame);
  const drawn = arrows.map((arrow) => {
    const text = tagText(arrow);
    const tagWidth = text ? 14 + text.length * SMALL_CHARACTER_WIDTH : 0;
    return drawArrow(arrow, route(boxes.get(arrow.from), boxes.get(arrow.to), tagWidth));
  });
  const picture = svg(
    "svg",
    { class: "diagram", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
    lanes.map((process, index) =>
      svg(
        "g",
        { class: "lane", transform: `translate(0 ${laneY(index)})` },
        svg("line", { x1: left, x2: width }),
        svg("text", { y: 4 }, `process ${process}`),
      ),
    ),
    [...boxes.values()].map(drawBox),
    drawn.map(({ line }) => line).reverse(),
    drawn.map(({ label }) => label).reverse(),
  );
  picture.style.minWidth = `${width * SCALE_MIN}px`;
  picture.style.maxWidth = `${width * 1.15}px`;
  return picture;
}
