// A small picture of who could reach whom under some faults.
import { html, svg } from "./dom.js";
import { cut } from "./format.js";
import { report } from "./model.js";

const NODE_RADIUS = 15;
const STATES = {
  pause: "paused",
  power: "off",
  wipe: "wiped",
  replace: "replaced",
  disk_stall: "stalled",
  disk_stall_cut: "stalled",
  disk_full: "disk full",
  own: "struck",
};

/** The word for what a fault does to the nodes that it strikes. */
export function stateUnder(band) {
  return STATES[band.family] ?? "down";
}

function link(from, to, forward, back) {
  const middle = `translate(${(from.x + to.x) / 2} ${(from.y + to.y) / 2})`;
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI + (forward ? 0 : 180);
  const kind = forward && back ? "up" : forward || back ? "one-way" : "cut";
  const line = svg("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y });
  if (from.state || to.state) return svg("g", { class: "link idle" }, line);
  return svg(
    "g",
    { class: `link ${kind}` },
    line,
    kind === "cut" && svg("path", { d: "M-4-4 4 4M4-4-4 4", transform: middle }),
    kind === "one-way" &&
      svg("path", { d: "M-4-5 4 0-4 5", transform: `${middle} rotate(${degrees})` }),
  );
}

function member(node) {
  return svg(
    "g",
    { class: node.state ? "member down" : "member", transform: `translate(${node.x} ${node.y})` },
    svg("title", {}, node.name),
    svg("circle", { r: NODE_RADIUS }),
    svg("text", { y: 4 }, cut(node.name, 4)),
    node.state && svg("text", { class: "state", y: node.y < 0 ? -20 : 28 }, node.state),
  );
}

function picture(bands) {
  const size = report.members.length;
  const radius = size === 1 ? 0 : Math.max(44, size * 9);
  const nodes = report.members.map((name, index) => {
    const angle = (2 * Math.PI * index) / size;
    const struck = bands.find((band) => band.nodes?.includes(name));
    return {
      name,
      x: radius * Math.sin(angle),
      y: -radius * Math.cos(angle),
      state: struck && stateUnder(struck),
    };
  });
  const reaches = (from, to) =>
    !bands.some((band) => band.cut?.some(([a, b]) => a === from.name && b === to.name));
  const links = nodes.flatMap((a, index) =>
    nodes.slice(index + 1).map((b) => link(a, b, reaches(a, b), reaches(b, a))),
  );
  const half = radius + 24;
  const top = -radius - 32;
  const height = Math.max(...nodes.map((node) => node.y)) + 32 - top;
  const frame = { viewBox: `${-half} ${top} ${2 * half} ${height}`, width: 2 * half, height };
  return svg(
    "svg",
    { ...frame, role: "img", "aria-label": "Who could reach whom" },
    links,
    nodes.map(member),
  );
}

/** The faults in words, beside the picture if the cluster is known. */
export function network(title, bands) {
  return html(
    "div",
    { class: "network" },
    report.members.length > 0 && picture(bands),
    html(
      "div",
      {},
      html("h4", {}, title),
      bands.length === 0 ? "No fault." : bands.map((band) => html("div", {}, band.label)),
    ),
  );
}
