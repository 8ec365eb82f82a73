// Two ways to draw a trace: on a canvas, which is fast, and in Plotly's terms.

const DASHES = { solid: [], dash: [8, 5], dot: [2, 4], dashdot: [8, 4, 2, 4] };
const AREA_OPACITY = 0.2;
const DENSE = 500;

export function xOf({ x, y }) {
  return Array.isArray(x) ? Float64Array.from(y, (_, i) => x[0] + i * x[1]) : x;
}

/** `across` and `up` turn data into pixels. A `hurried` line may be a little paler. */
export function paint(context, trace, across, up, hurried) {
  if (!hurried || trace.y.length < DENSE || trace.width <= 1 || devicePixelRatio >= 1.5) {
    return outline(context, trace, across, up);
  }
  // Without a graphics card, two hairlines take a fraction of the time of one wide jagged line.
  outline(context, { ...trace, width: 1 }, across, (y) => up(y) - 0.5);
  outline(
    context,
    { ...trace, width: 1 },
    (x) => across(x) + 0.7,
    (y) => up(y) + 0.5,
  );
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
    context.save();
    context.globalAlpha *= AREA_OPACITY;
    context.fill();
    context.restore();
  }
}

export function toPlotly(trace) {
  const { name, x, y, color, width, kind } = trace;
  const dash = DASHES[trace.dash].map((length) => `${length}px`).join(",") || "solid";
  const shared = { name, x, y, showlegend: trace.legend, hovertemplate: "%{y:.4~g}" };
  if (kind === "dots") return { ...shared, mode: "markers", marker: { color, size: width } };
  const line = { ...shared, mode: "lines", line: { color, width, dash } };
  if (kind === "area") return { ...line, fill: "tozeroy", fillcolor: `${color}33` };
  if (kind === "line") return line;
  return {
    ...line,
    x: [...x].flatMap((place) => [place, place, null]),
    y: [...y].flatMap((height) => [trace.base, trace.base + trace.scale * height, null]),
    hovertemplate: undefined,
    hoverinfo: "skip",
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
  const settings = (cells) => cells.filter(Boolean).map(([, value]) => value ?? "formula");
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
