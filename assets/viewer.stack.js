// The stacked channels as a Plotly figure. Row i is centred on y = −i and is one unit high.

const KINDS = { original: "Original", removed: "Removed", denoised: "Denoised" };
const AXIS_HEIGHT = 40;
const NOTES_HEIGHT = 20;
// In rows. The labels in viewer.css leave the same.
const HEADROOM = 0.3;
const DOTS_BELOW = 150;

export function floats([exponent, base64]) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return Float64Array.from(new Float32Array(bytes.buffer), (value) => value * 2 ** exponent);
}

/** Plotly reads tags, entities, templates and TeX in any text. */
const plain = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** A row for each lane, and a last one for what was removed from the channel in focus. */
export function rowsOf({ lanes, focus, channels, view }) {
  const row = (lane, kinds, isRemoved) => ({
    ...channels[lane.index],
    lane,
    isRemoved,
    x: floats(lane.times).map((time) => time + view.begin),
    curves: kinds.filter((kind) => lane[kind]).map((kind) => [kind, floats(lane[kind])]),
  });
  const stack = lanes.map((lane) => row(lane, Object.keys(KINDS), false));
  return channels[focus.index].alone ? stack : [...stack, row(focus, ["removed"], true)];
}

function traces({ rows, view, data }) {
  return rows.flatMap(({ lane, name, x, curves, isRemoved }, place) =>
    curves
      .filter(([kind]) => view.shown[kind] || curves.length === 1)
      .map(([kind, values]) => {
        const centre = kind === "removed" ? 0 : lane.centre;
        const dotted = lane.exact && x.length < DOTS_BELOW;
        return {
          x,
          y: values.map((value) => (value * view.gain) / lane.scale - place),
          customdata: values.map((value) => value + centre),
          name: `${plain(name)}, ${KINDS[kind].toLowerCase()}`,
          meta: { kind, channel: lane.index, isRemoved, unit: plain(lane.unit) },
          mode: dotted ? "lines+markers" : "lines",
          line: { color: data.colors[kind], width: kind === "denoised" ? 1.45 : 1 },
          opacity: kind === "original" && view.shown.denoised && lane.denoised ? 0.6 : 1,
          marker: { size: 5 },
          hovertemplate: `%{customdata:.6~g} ${plain(lane.unit)} at %{x:.${lane.exact ? 9 : 5}~g}${data.timed ? " s" : ""}`,
        };
      }),
  );
}

function marks({ data, view, area }) {
  const across = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const band = (x0, x1, fillcolor) => ({ ...across, type: "rect", x0, x1, fillcolor, line: { width: 0 } });
  const { note } = data.colors;
  const shapes = data.marks.gaps.map(([begin, end]) => band(begin, end, "rgba(136,136,136,0.22)"));
  const perPixel = (view.end - view.begin) / area.clientWidth;
  const annotations = data.marks.gaps
    .map(([begin, end]) => [Math.max(begin, view.begin), Math.min(end, view.end)])
    .filter(([begin, end]) => end - begin > 30 * perPixel)
    .map(([begin, end]) => ({ x: (begin + end) / 2, y: 0.5, yref: "paper", text: "gap", showarrow: false }));
  let free = view.begin;
  for (const [onset, duration, text] of data.marks.notes) {
    shapes.push({ ...across, type: "line", x0: onset, x1: onset, line: { color: note, width: 1 } });
    if (duration) {
      const bar = { ysizemode: "pixel", yanchor: 1, y0: -3, y1: 0 };
      shapes.push({ ...band(onset, onset + duration, note), ...bar, opacity: 0.6 });
    }
    const x = Math.max(onset, view.begin);
    if (x < free || x > view.end || onset + duration < view.begin) continue;
    const short = text.length > 28 ? `${text.slice(0, 27)}…` : text;
    free = x + (7 * short.length + 8) * perPixel;
    annotations.push({
      ...{ x, xanchor: "left", y: 1, yref: "paper", yanchor: "bottom", showarrow: false },
      text: plain(short),
      hovertext: plain(text),
      font: { color: note, size: 12 },
    });
  }
  return { shapes, annotations };
}

const timeTitle = (data) => ({ text: data.timed ? "Time (s)" : "Sample" });

export function stackFigure(viewer) {
  const { area, view, rows, data } = viewer;
  const layout = {
    width: area.clientWidth,
    height: area.clientHeight,
    margin: { l: 6, r: 12, t: NOTES_HEIGHT, b: AXIS_HEIGHT },
    showlegend: false,
    hovermode: "closest",
    xaxis: {
      range: [view.begin, view.end],
      title: { ...timeTitle(data), standoff: 2, font: { size: 13 } },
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
  const ticktext = rows.map(({ name, lane, isRemoved }) =>
    plain(`${isRemoved ? "Removed from " : ""}${name} (↕ ${lane.scale / view.gain} ${lane.unit})`),
  );
  const yaxis = { ...area.layout.yaxis, visible: true, showgrid: false, zeroline: false };
  const tickvals = rows.map((_, place) => -place);
  const margin = { ...area.layout.margin, l: 7 * Math.max(...ticktext.map((text) => text.length)) + 12 };
  return { data: area.data, layout: { ...area.layout, margin, yaxis: { ...yaxis, tickvals, ticktext } } };
}
