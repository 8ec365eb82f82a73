// Traces in Plotly's terms, and their swatches in a legend.

import { element } from "../plot.js";
import { dateText } from "./axes.js";

export const DASHES = { solid: [], dash: [8, 5], dot: [2, 4], dashdot: [8, 4, 2, 4] };
export const AREA_OPACITY = 0.2;

/** Text that Plotly will not take for markup. */
export function literal(text) {
  return element("span", {}, text).innerHTML.replaceAll("$", "&#36;").replaceAll("%{", "%&#123;");
}

/** A band's edges as closed outlines, one for each run between gaps. */
function outlines({ x, y, low }) {
  const [across, up] = [[], []];
  for (let start = 0, end = 0; start < y.length; start = end + 1) {
    for (end = start; end < y.length && !Number.isNaN(y[end]); ) end++;
    if (end === start) continue;
    across.push(...x.slice(start, end), ...x.slice(start, end).reverse(), null);
    up.push(...y.slice(start, end), ...low.slice(start, end).reverse(), null);
  }
  return { x: across, y: up };
}

/** The trace with its name and x as Plotly reads them. */
export function spelledOut(trace, { dates }) {
  return { ...trace, name: literal(trace.name), x: dates ? Array.from(trace.x, dateText) : trace.x };
}

export function toPlotly(given, xAxis) {
  const trace = spelledOut(given, xAxis);
  const { name, x, y, color, width, kind } = trace;
  const dash = DASHES[trace.dash].map((length) => `${length}px`).join(",") || "solid";
  const shared = { name, x, y, showlegend: trace.legend, hovertemplate: "%{y:.4~g}" };
  if (kind === "dots") return { ...shared, mode: "markers", marker: { color, size: width } };
  const line = { ...shared, mode: "lines", line: { color, width, dash } };
  const fillcolor = `${color}33`;
  if (kind === "area") return { ...line, fill: "tozeroy", fillcolor };
  if (kind === "line") return line;
  const mute = { ...line, hovertemplate: undefined, hoverinfo: "skip" };
  if (kind === "band") {
    return { ...mute, ...outlines(trace), line: { width: 0 }, fill: "toself", fillcolor };
  }
  return {
    ...mute,
    x: [...x].flatMap((place) => [place, place, null]),
    y: [...y].flatMap((height) => [trace.base, trace.base + trace.scale * height, null]),
  };
}

export function heatToPlotly({ name, values, ceiling, columns, rows }) {
  return {
    type: "heatmap",
    name,
    x: columns.map((_, i) => i),
    y: rows.map((_, i) => i),
    z: values,
    text: rows.map((row) => columns.map((column) => `${column?.[2]}, ${row?.[2]}`)),
    hovertemplate: `%{text}<br>${name} %{z:.3g}<extra></extra>`,
    hoverongaps: false,
    zmin: Math.min(...values.flat().filter((value) => value !== null)),
    zmax: ceiling,
    colorscale: [
      [0, "#f4f8fc"],
      [0.025, "#cfe3f5"],
      [0.1, "#8bbbe6"],
      [0.35, "#3f84c4"],
      [1, "#14304f"],
    ],
    colorbar: { thickness: 10, outlinewidth: 0, xpad: 4, tickformat: ".2~g" },
    xgap: 1,
    ygap: 1,
  };
}

/** The heat map with the settings themselves for x and y, as a table should have them. */
export function heatToTable(heat) {
  const settings = (cells) => cells.filter(Boolean).map(([, value]) => value);
  const z = heat.values
    .filter((_, i) => heat.rows[i])
    .map((row) => row.filter((_, i) => heat.columns[i]));
  return { name: heat.name, x: settings(heat.columns), y: settings(heat.rows), z };
}

/** A short sample of the trace's line, for a legend. */
export function swatch({ color, kind, dash }) {
  const node = document.createElement("i");
  node.className = `esr-swatch-${kind}`;
  node.style.borderColor = color;
  node.style.borderTopStyle = { solid: "solid", dot: "dotted" }[dash] ?? "dashed";
  return node;
}
