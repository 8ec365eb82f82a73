// What is drawn behind and above the traces: gaps, the file's annotations, and repairs.

import { plain } from "./viewer.axis.js";

const ACROSS = { yref: "paper", y0: 0, y1: 1, layer: "below" };
const ABOVE = { xanchor: "left", y: 1, yref: "paper", yanchor: "bottom", showarrow: false };
const LETTER_PIXELS = 7;

export function marks(viewer) {
  const { data, view, area, axis } = viewer;
  const perPixel = (view.end - view.begin) / area.clientWidth;
  const band = (begin, end, fillcolor) => ({
    ...ACROSS,
    type: "rect",
    x0: axis.place(begin),
    x1: axis.place(Math.max(end, begin + 2 * perPixel)),
    fillcolor,
    line: { width: 0 },
  });
  const shapes = [
    ...data.marks.gaps.map(([begin, end]) => band(begin, end, "rgba(136,136,136,0.22)")),
    ...noteShapes(viewer, band),
    ...repairShapes(viewer, band),
  ];
  const gaps = data.marks.gaps
    .map(([begin, end]) => [Math.max(begin, view.begin), Math.min(end, view.end)])
    .filter(([begin, end]) => end - begin > 30 * perPixel)
    .map(([begin, end]) => ({ x: axis.place((begin + end) / 2), y: 0.5, yref: "paper", text: "gap", showarrow: false }));
  return { shapes, annotations: [...gaps, ...captions(viewer, perPixel)] };
}

function noteShapes({ data, axis }, band) {
  const color = data.colors.note;
  return data.marks.notes.flatMap(([onset, duration]) => {
    const line = { ...ACROSS, type: "line", x0: axis.place(onset), x1: axis.place(onset), line: { color, width: 1 } };
    const bar = { ysizemode: "pixel", yanchor: 1, y0: -3, y1: 0, opacity: 0.6 };
    return duration ? [line, { ...band(onset, onset + duration, color), ...bar }] : [line];
  });
}

/** A bar along the top marks each repair. The selected one also frames the rows that it changed most. */
function repairShapes(viewer, band) {
  const { data, view, rows } = viewer;
  return repairsIn(viewer).flatMap(({ id, onset, duration, channels, undone }) => {
    const line = { color: data.colors.repair, width: 1, dash: undone ? "dot" : "solid" };
    const shape = (fill) => ({ ...band(onset, onset + duration, undone ? "rgba(0,0,0,0)" : fill), line });
    const bar = { ...shape(data.colors.repair), ysizemode: "pixel", yanchor: 1, y0: -8, y1: -5, layer: "above" };
    const touched = rows.map(({ lane }) => id === view.repair && channels.includes(lane.index));
    const frames = touched.flatMap((isTouched, first) => {
      if (!isTouched || touched[first - 1]) return [];
      const after = [...touched, false].indexOf(false, first);
      return [{ ...shape(data.colors.shade), yref: "y", y0: 0.5 - first, y1: 0.5 - after }];
    });
    return [bar, ...frames];
  });
}

/** Those on the rows in view. A rebuilt channel says so in its label, until it is selected. */
export const repairsIn = ({ data, view, rows }, isWanted = ({ id, kind }) => kind !== "channel" || id === view.repair) =>
  (data.repairs?.near ?? [])
    .filter(({ onset, duration }) => onset <= view.end && onset + duration >= view.begin)
    .filter((repair) => isWanted(repair) && rows.some(({ lane }) => repair.channels.includes(lane.index)));

/** Names along the top, as many as fit. The selected repair and the file's notes come first. */
function captions(viewer, perPixel) {
  const { data, view, axis } = viewer;
  const notes = data.marks.notes
    .filter(([onset, duration]) => onset <= view.end && onset + duration >= view.begin)
    .map(([onset, , text]) => ({ onset, text, font: { color: data.colors.note, size: 12 } }));
  const repairs = repairsIn(viewer).map(({ id, onset, duration, name, undone }) => {
    const text = undone ? `${name}, kept` : name;
    const middle = (Math.max(onset, view.begin) + Math.min(onset + duration, view.end)) / 2;
    return { onset: middle - 0.4 * LETTER_PIXELS * text.length * perPixel, text, name: id, font: { size: 12 } };
  });
  const taken = [];
  const wanted = [...repairs.filter(({ name }) => name === view.repair), ...notes, ...repairs];
  return wanted.flatMap(({ onset, text, ...rest }) => {
    const short = text.length > 28 ? `${text.slice(0, 27)}…` : text;
    const from = Math.max(onset, view.begin);
    const to = from + (LETTER_PIXELS * short.length + 4) * perPixel;
    if (taken.some(([begin, end]) => from < end && to > begin)) return [];
    taken.push([from, to]);
    return [{ ...ABOVE, ...rest, x: axis.place(from), text: plain(short), hovertext: plain(text) }];
  });
}
