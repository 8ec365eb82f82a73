// The stacked channels as a Plotly figure. Row i is centred on y = −i and is one unit high.

import { plain } from "./viewer.axis.js";
import { marks } from "./viewer.marks.js";

const KINDS = ["lower", "upper", "original", "removed", "denoised"];
const AXIS_HEIGHT = 40;
const NOTES_HEIGHT = 20;
// In rows. The labels in viewer.css leave the same.
const HEADROOM = 0.5;
const DOTS_BELOW = 150;

export function floats([exponent, base64]) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return Float64Array.from(new Float32Array(bytes.buffer), (value) => value * 2 ** exponent);
}

/** A row for each lane, and a last one for what was removed from the channel in focus. */
export function rowsOf({ lanes, focus, channels, view }, axis) {
  const row = (lane, kinds, isRemoved) => ({
    ...channels[lane.index],
    lane,
    isRemoved,
    x: axis.places(floats(lane.times).map((time) => time + view.begin)),
    curves: kinds.filter((kind) => lane[kind]).map((kind) => [kind, floats(lane[kind].values)]),
  });
  const stack = lanes.map((lane) => row(lane, KINDS, false));
  return channels[focus.index].alone ? stack : [...stack, row(focus, ["removed"], true)];
}

/** How much of its unit a row's height stands for, on one of its curves. */
export function rowHeight({ lane, isRemoved }, view, kind) {
  if (isRemoved) return (lane.removed?.scale ?? lane.scale) / view.removedGain;
  return ((kind === "original" && lane.original.scale) || lane.scale) / view.gain;
}

function look(kind, { lane, x }, { view, data }) {
  if (kind === "lower" || kind === "upper") {
    const fill = kind === "upper" ? "tonexty" : "none";
    return { mode: "lines", line: { width: 0, color: data.colors.denoised }, fill, fillcolor: data.colors.band };
  }
  return {
    mode: lane.exact && x.length < DOTS_BELOW ? "lines+markers" : "lines",
    line: { color: data.colors[kind], width: kind === "denoised" ? 1.45 : 1 },
    opacity: kind === "original" && view.shown.denoised && lane.denoised ? (lane.original.scale ? 0.45 : 0.8) : 1,
    marker: { size: 5 },
  };
}

function traces(viewer) {
  const { rows, view, data, axis } = viewer;
  return rows.flatMap((row, place) => {
    const { lane, name, x, curves, isRemoved } = row;
    return curves
      .filter(([kind]) => (view.shown[kind] ?? view.shown.denoised) || curves.length === 1)
      .map(([kind, values]) => {
        const height = rowHeight(row, view, kind);
        return {
          x,
          y: values.map((value) => value / height - place),
          customdata: values.map((value) => value + lane[kind].centre),
          name: `${plain(name)}, ${data.names[kind].toLowerCase()}`,
          meta: { kind, channel: lane.index, isRemoved, unit: plain(lane.unit) },
          ...look(kind, row, viewer),
          hovertemplate: `%{customdata:.6~g} ${plain(lane.unit)} at ${axis.hover(lane.exact)}`,
        };
      });
  });
}

export function stackFigure(viewer) {
  const { area, view, rows, axis } = viewer;
  const layout = {
    width: area.clientWidth,
    height: area.clientHeight,
    margin: { l: 6, r: 12, t: NOTES_HEIGHT, b: AXIS_HEIGHT },
    showlegend: false,
    hovermode: "closest",
    xaxis: {
      type: axis.type,
      range: [view.begin, view.end].map(axis.place),
      title: { text: axis.title, standoff: 2, font: { size: 13 } },
      automargin: false,
      zeroline: false,
      exponentformat: "none",
    },
    yaxis: { range: [0.5 - rows.length, 0.5 + HEADROOM], visible: false, fixedrange: true },
    ...marks(viewer),
  };
  return { data: traces(viewer), layout };
}

/** For saving: pictures get the names on the axis, and the CSV gets real values. */
export function exportedFigure({ area, rows, view }, format) {
  if (format === "csv") {
    const data = area.data.map(({ name, x, customdata, meta }) => ({
      name: meta.unit ? `${name} (${meta.unit})` : name,
      x,
      y: customdata,
    }));
    return { data, layout: { xaxis: area.layout.xaxis, yaxis: { title: { text: "Value" } } } };
  }
  const ticktext = rows.map((row) => {
    const [height, original] = ["denoised", "original"].map((kind) => `↕ ${rowHeight(row, view, kind)} ${row.lane.unit}`);
    const scales = height === original ? height : `${height}, original ${original}`;
    return plain(`${row.isRemoved ? "Removed from " : ""}${row.name} (${scales})`);
  });
  const yaxis = { ...area.layout.yaxis, visible: true, showgrid: false, zeroline: false };
  const tickvals = rows.map((_, place) => -place);
  const margin = { ...area.layout.margin, l: 7 * Math.max(...ticktext.map((text) => text.length)) + 12 };
  return { data: area.data, layout: { ...area.layout, margin, yaxis: { ...yaxis, tickvals, ticktext } } };
}
