// Plain axes that stand in for Plotly's while it loads, which takes seconds on a first visit.

import { element } from "../plot.js";

const PIXELS_PER_TICK = { x: 110, y: 48 };

function ticksOf({ ticks, dates, log, ...ends }, count) {
  if (ticks || dates || log) return ticks ?? [];
  const [low, high] = [Math.min(ends.low, ends.high), Math.max(ends.low, ends.high)];
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => {
    const value = Number(((first + i) * step).toPrecision(12));
    return [value, String(value).replace("-", "−")];
  });
}

/** `across` and `up` turn data into pixels within the plot, which is `width` by `height`. */
export function firstAxes({ x, y }, { across, up, width, height, left, top }) {
  const label = (className, textContent, style = "") =>
    element("span", { className, textContent, style });
  const plain = (markup) => new DOMParser().parseFromString(markup, "text/html").body.textContent;
  return element(
    "div",
    {
      className: "esr-first-axes",
      style: `left:${left}px; top:${top}px; width:${width}px; height:${height}px`,
    },
    ...ticksOf(x, width / PIXELS_PER_TICK.x).map(([at, text]) =>
      label("x", text, `left:${across(at)}px`),
    ),
    ...ticksOf(y, height / PIXELS_PER_TICK.y).map(([at, text]) =>
      label("y", text, `top:${up(at)}px`),
    ),
    label("x title", plain(x.title)),
    label("y title", plain(y.title)),
  );
}
