// Traces on a canvas, which is fast enough to follow a drag.

import { magnification, themeOf } from "../plot.js";
import { AREA_OPACITY, DASHES } from "./traces.js";
import { blend } from "./wire.js";

const DENSE = 500;

/** The traces with every x written out, and in the theme's ink. */
export function readied(traces, node) {
  const ink = themeOf(node).text;
  return traces.map(({ x, y, color, ...rest }) => ({
    ...rest,
    x: Array.isArray(x) ? Float64Array.from(y, (_, i) => x[0] + i * x[1]) : x,
    y,
    color: color === "currentColor" ? ink : color,
  }));
}

/** The trace as it is at `preview.fraction` of `preview.sweep`. */
export function moved(trace, preview) {
  const at = (part, standing) => {
    const frames = preview?.sweep[`${trace.key}${part}`];
    return frames ? blend(frames, preview.fraction) : standing;
  };
  return { ...trace, x: at(":x", trace.x), y: at("", trace.y), low: at(":low", trace.low) };
}

/** An empty context of that size, in CSS pixels. */
export function cleared(canvas, { width, height, left, top }) {
  const ratio = devicePixelRatio * magnification(canvas);
  const pixels = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) {
    Object.assign(canvas, pixels);
    canvas.style.cssText = `left:${left}px; top:${top}px; width:${width}px; height:${height}px`;
  }
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

/** `across` and `up` turn data into pixels. A `hurried` line may be a little paler. */
export function paint(context, trace, across, up, hurried) {
  if (trace.kind === "band") return band(context, trace, across, up);
  if (!hurried || trace.y.length < DENSE || trace.kind !== "line") {
    return outline(context, trace, across, up);
  }
  const thinned = extremes(trace, across);
  if (trace.width <= 1 || devicePixelRatio >= 1.5) return outline(context, thinned, across, up);
  // Without a graphics card, two hairlines take a fraction of the time of one wide jagged line.
  const hairline = { ...thinned, width: 1 };
  outline(context, hairline, across, (y) => up(y) - 0.5);
  outline(
    context,
    hairline,
    (x) => across(x) + 0.7,
    (y) => up(y) + 0.5,
  );
}

export function ring(context, [left, top], color) {
  Object.assign(context, { strokeStyle: color, lineWidth: 2 });
  context.setLineDash([]);
  context.beginPath();
  context.arc(left, top, 6, 0, 2 * Math.PI);
  context.stroke();
}

/** Only the lowest and highest point in each column of pixels, and the gaps. */
function extremes(trace, across) {
  const [x, y] = [[], []];
  const columnOf = (i) => (Number.isNaN(trace.y[i]) ? null : Math.floor(across(trace.x[i])));
  for (let start = 0, next = 0; start < trace.y.length; start = next) {
    const column = columnOf(start);
    let [lowest, highest] = [start, start];
    for (next = start + 1; next < trace.y.length && columnOf(next) === column; next++) {
      if (trace.y[next] < trace.y[lowest]) lowest = next;
      if (trace.y[next] > trace.y[highest]) highest = next;
    }
    const [first, last] = [Math.min(lowest, highest), Math.max(lowest, highest)];
    for (const i of first === last ? [first] : [first, last]) {
      x.push(trace.x[i]);
      y.push(trace.y[i]);
    }
  }
  return { ...trace, x, y };
}

/** One upright bar for each column of pixels: a jagged outline is far slower to fill. */
function band(context, { x, y, low, color }, across, up) {
  const columns = Math.ceil(context.canvas.width / context.getTransform().a);
  const [tops, bottoms] = [Infinity, -Infinity].map((far) => new Float32Array(columns).fill(far));
  for (let i = 1; i < y.length; i++) {
    if (Number.isNaN(y[i - 1] + y[i])) continue;
    const [from, to] = [across(x[i - 1]), across(x[i])];
    const last = Math.min(Math.floor(Math.max(from, to)), columns - 1);
    for (let column = Math.max(Math.floor(Math.min(from, to)), 0); column <= last; column++) {
      const share = Math.max(0, Math.min(1, (column + 0.5 - from) / (to - from) || 0));
      const at = (edge) => up(edge[i - 1] + share * (edge[i] - edge[i - 1]));
      tops[column] = Math.min(tops[column], at(y));
      bottoms[column] = Math.max(bottoms[column], at(low));
    }
  }
  Object.assign(context, { fillStyle: color, globalAlpha: AREA_OPACITY });
  for (let column = 0; column < columns; column++) {
    context.fillRect(column, tops[column], 1, bottoms[column] - tops[column]);
  }
  context.globalAlpha = 1;
}

function outline(context, trace, across, up) {
  const { x, y, kind } = trace;
  Object.assign(context, { strokeStyle: trace.color, fillStyle: trace.color });
  Object.assign(context, { lineWidth: trace.width, lineJoin: "bevel" });
  context.setLineDash(DASHES[trace.dash]);
  context.beginPath();
  for (let i = 0; i < y.length; i++) {
    if (Number.isNaN(y[i])) continue;
    const left = across(x[i]);
    if (kind === "dots") {
      context.moveTo(left + trace.width / 2, up(y[i]));
      context.arc(left, up(y[i]), trace.width / 2, 0, 2 * Math.PI);
    } else if (kind === "stems") {
      context.moveTo(left, up(trace.base));
      context.lineTo(left, up(trace.base + trace.scale * y[i]));
    } else if (i === 0 || Number.isNaN(y[i - 1])) context.moveTo(left, up(y[i]));
    else context.lineTo(left, up(y[i]));
  }
  if (kind === "dots") {
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 1.5 });
    context.fill();
  }
  context.stroke();
  if (kind === "area") {
    context.lineTo(across(x.at(-1)), up(0));
    context.lineTo(across(x[0]), up(0));
    context.globalAlpha = AREA_OPACITY;
    context.fill();
    context.globalAlpha = 1;
  }
}
