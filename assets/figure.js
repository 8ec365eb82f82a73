// Shows a Plotly figure that Python has made.

import { CONFIG, lens, loadPlotly, plotFrame, themed } from "./plot.js";

const frames = new WeakMap();

export default async function ({ data, parentElement }) {
  const Plotly = await loadPlotly();
  if (!frames.has(parentElement)) {
    const frame = plotFrame(data.name);
    const observer = new ResizeObserver(() => {
      if (frame.area.data && frame.area.offsetWidth) Plotly.Plots.resize(frame.area);
    });
    frame.root.append(lens(frame.area));
    observer.observe(frame.area);
    parentElement.append(frame.root);
    frames.set(parentElement, { ...frame, observer });
  }
  const { root, title, area, observer } = frames.get(parentElement);
  const { data: traces, layout } = JSON.parse(data.figure);
  title.textContent = data.title;
  root.style.setProperty("--height", `${(layout.height ?? 340) / 16}rem`);
  await Plotly.react(area, traces, themed({ ...layout, height: undefined }, area), CONFIG);
  return () => {
    observer.disconnect();
    Plotly.purge(area);
    root.remove();
    frames.delete(parentElement);
  };
}
