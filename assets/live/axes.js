// A panel's axes: in Plotly's terms, and as a map from data to pixels.

import { themed } from "../plot.js";

// Fixed margins keep the axes still, and tell the canvas where they are.
const MARGIN = { l: 58, r: 12, t: 6, b: 42 };
const HEAT_MARGIN = { ...MARGIN, l: 78, r: 56 };
const FAR_OFF_SCREEN = 1e5;

/** Dates travel as milliseconds, which Plotly would shift to the reader's time zone. */
export function dateText(milliseconds) {
  return new Date(milliseconds).toISOString().slice(0, -1).replace("T", " ");
}

export function placeOf(value) {
  if (typeof value !== "string") return value;
  const [day, time = "00:00"] = value.split(" ");
  return Date.parse(`${day}T${time.padEnd(5, ":00")}Z`);
}

function axisOf({ title, low, high, log, dates, ticks }, { heat, resets }) {
  const [type, convert] = dates ? ["date", dateText] : log ? ["log", Math.log10] : ["linear", Number];
  return {
    title: { text: title },
    type,
    range: [convert(low), convert(high)],
    uirevision: `${low} ${high} ${resets}`,
    automargin: false,
    hoverformat: dates ? "" : ".6~g",
    zeroline: !ticks,
    showgrid: !heat,
    ...(ticks && { tickvals: ticks.map(([at]) => at), ticktext: ticks.map(([, text]) => text) }),
  };
}

/** A new count of `resets` drops the zoom. */
export function layoutOf({ x, y, heat, selects }, stage, resets) {
  // On a touch screen a drag must scroll the page, not zoom the plot.
  const drags = !heat && !matchMedia("(pointer: coarse)").matches;
  const layout = {
    width: stage.clientWidth,
    height: stage.clientHeight,
    margin: { ...(heat ? HEAT_MARGIN : MARGIN), autoexpand: false },
    xaxis: axisOf(x, { heat, resets }),
    yaxis: { ...axisOf(y, { heat, resets }), fixedrange: Boolean(selects) },
    showlegend: false,
    dragmode: drags && "zoom",
    hovermode: heat ? "closest" : !selects && "x unified",
    uirevision: resets,
  };
  return themed(layout, stage);
}

export function toPixels({ type, range }, start, end) {
  const [low, high] = range.map(placeOf);
  const stretch = (end - start) / (high - low);
  return (value) => {
    const pixel = start + ((type === "log" ? Math.log10(value) : value) - low) * stretch;
    return Math.max(-FAR_OFF_SCREEN, Math.min(FAR_OFF_SCREEN, pixel));
  };
}
