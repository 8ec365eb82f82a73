// A panel as a figure to save: a picture with its title and settings, or a table.

import { heatToPlotly, heatToTable, literal, spelledOut, toPlotly } from "./traces.js";

export function exported({ title, note, traces, heat, x }, shownLayout, format) {
  const layout = { ...structuredClone(shownLayout), showlegend: true, title: undefined };
  if (format === "csv") {
    // Stems stand on a baseline, so their values are not what the y axis names.
    const curves = traces.filter((trace) => trace.kind !== "stems").flatMap(edges);
    if (!curves.length) layout.yaxis.title.text = literal(title);
    const data = (curves.length ? curves : traces).map((trace) => spelledOut(trace, x));
    return { layout, data: heat ? [heatToTable(heat)] : data };
  }
  const lines = note ? note.split("\n").map(literal) : [];
  const subtitle = { text: lines.join("<br>"), font: { size: 12 } };
  const place = { x: 0.01, y: 1, yanchor: "top", pad: { t: 24 } };
  layout.title = { text: literal(title), subtitle, ...place, font: { size: 16 } };
  layout.margin = { ...layout.margin, t: 76 + 17 * lines.length };
  layout.legend = { traceorder: "reversed" };
  const data = traces.map((trace) => toPlotly(trace, x)).reverse();
  return { layout, data: heat ? [heatToPlotly(heat), ...data] : data };
}

function edges(trace) {
  if (trace.kind !== "band") return [trace];
  return [
    { ...trace, name: `${trace.name}, lower`, y: trace.low },
    { ...trace, name: `${trace.name}, upper` },
  ];
}
