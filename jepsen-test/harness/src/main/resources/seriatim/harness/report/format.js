// Numbers, times and operations in words.
import { html } from "./dom.js";
import { report } from "./model.js";

export const OUTCOMES = { ok: "ok", fail: "failed", info: "unknown" };

export function number(value) {
  return value.toLocaleString("en-US");
}

export function count(value, noun) {
  return `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
}

export function capital(text) {
  return text[0].toUpperCase() + text.slice(1);
}

export function cut(text, length) {
  const characters = [...text];
  return characters.length > length ? characters.slice(0, length - 1).join("") + "…" : text;
}

function unitOf(nanos) {
  const units = [
    [1e9, "s"],
    [1e6, "ms"],
    [1e3, "µs"],
  ];
  return units.find(([size]) => nanos >= size) ?? [1, "ns"];
}

export function duration(nanos) {
  const [size, unit] = unitOf(nanos);
  return `${number(Number((nanos / size).toPrecision(3)))} ${unit}`;
}

/** A place on the time axis, with enough digits to tell it from one that is `step` away. */
export function moment(at, step = report.length / 1e5) {
  if (!report.timed) return `event ${number(Math.round(at))}`;
  const [size, unit] = unitOf(report.length);
  const digits = Math.ceil(-Math.log10(Math.max(1, step) / size) - 1e-9);
  return `${(at / size).toFixed(Math.max(0, digits))} ${unit}`;
}

export function interval(op) {
  if (!op.finished) return `${moment(op.start)}, never ended`;
  return report.timed
    ? `${moment(op.start)}, took ${duration(op.end - op.start)}`
    : `events ${number(op.start)} to ${number(op.end)}`;
}

/** An operation's label, set off from the words around it. */
export function chip(op) {
  return html("code", { class: `chip ${op.f}`, title: op.where }, op.label);
}

export function mention(op) {
  return [`process ${op.process}'s `, chip(op)];
}
