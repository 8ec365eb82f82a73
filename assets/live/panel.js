// One plot. Plotly draws the axes and whatever stands still; a canvas over it draws what moves.
// Plotly holds invisible copies of the moving traces, so that hovering shows their values.
// Plotly is a large download, so until it arrives the canvas draws every trace.

import { CONFIG, element, lens, loadPlotly, plotFrame, themeOf } from "../plot.js";
import { layoutOf, placeOf, toPixels } from "./axes.js";
import { cleared, moved, paint, readied, ring } from "./canvas.js";
import { exported } from "./exports.js";
import { firstAxes } from "./first-axes.js";
import { Picker } from "./picking.js";
import { heatToPlotly, swatch, toPlotly } from "./traces.js";

function same(a, b) {
  return a === b || (a?.length === b?.length && a.every((value, i) => Object.is(value, b[i])));
}

export class Panel {
  resets = 1;

  constructor(key, onChange) {
    const frame = plotFrame(key, (_, format) => exported(this.spec, this.#shownLayout, format));
    Object.assign(this, frame, { onChange });
    this.legend = element("div", { className: "esr-legend" });
    this.canvas = element("canvas");
    this.stage = element("div", { className: "esr-stage" }, this.area, this.canvas);
    this.title.after(this.legend);
    this.root.append(lens(this.stage));
    this.root.dataset.panel = key;
    this.picker = new Picker(this);
    this.root.append(this.picker.status);
    this.stage.onpointerenter = () =>
      this.plotted && this.hoverIsStale && !this.preview && this.#plot();
    this.observer = new ResizeObserver(() => this.given && this.redraw());
    this.observer.observe(this.stage);
    loadPlotly().then((Plotly) => {
      this.Plotly = Plotly;
      if (this.root.isConnected) this.redraw();
    });
  }

  /** Takes a new picture. `redraw` shows it, once all panels have found their places. */
  update(spec) {
    this.given = spec;
    this.root.style.setProperty("--span", spec.span);
    this.root.classList.toggle("esr-wide", spec.span === 6);
    this.title.textContent = spec.title;
    const listed = spec.traces.filter((trace) => trace.legend);
    this.legend.replaceChildren(
      ...listed.map((each) => element("span", {}, swatch(each), each.name)),
    );
    this.preview = null;
    this.hoverIsStale = true;
  }

  /** Shows the sweep at `fraction` of its slider. */
  follow(sweep, fraction) {
    if (!this.spec?.traces.some((trace) => sweep[trace.key])) return;
    this.preview = { sweep, fraction };
    this.paint();
  }

  /** Plotly is slow, so it works only if what it shows has changed. */
  redraw() {
    if (!this.stage.clientWidth) return;
    this.spec = { ...this.given, traces: readied(this.given.traces, this.root) };
    this.picker.update(this.spec);
    if (!this.Plotly) return this.paint();
    const { x, y, heat, traces } = this.spec;
    const still = traces.filter((trace) => !trace.key);
    const cells = heat && { ...heat, here: null };
    const layout = JSON.stringify([this.#layout, x, y, cells, still.map((trace) => trace.name)]);
    const unchanged =
      layout === this.plotted?.layout &&
      still.every((trace, i) =>
        ["x", "y", "low"].every((part) => same(trace[part], this.plotted.still[i][part])),
      );
    this.plotted = { layout, still };
    if (!unchanged) this.#plot();
    this.paint();
  }

  remove() {
    this.observer.disconnect();
    this.Plotly?.purge(this.area);
    this.root.remove();
  }

  /** Where the plot lies in its stage, and the maps from data to pixels within it. */
  pixels() {
    const { margin, xaxis, yaxis, ...full } = this.#shownLayout;
    const [width, height] = [full.width - margin.l - margin.r, full.height - margin.t - margin.b];
    const [across, up] = [toPixels(xaxis, 0, width), toPixels(yaxis, height, 0)];
    return { across, up, width, height, left: margin.l, top: margin.t };
  }

  paint() {
    const pixels = this.pixels();
    const { across, up } = pixels;
    const context = cleared(this.canvas, pixels);
    this.standIn?.remove();
    this.standIn = this.plotted ? null : firstAxes(this.spec, pixels);
    if (this.standIn) this.stage.append(this.standIn);
    for (const trace of this.spec.traces.toReversed()) {
      if (trace.key || !this.plotted)
        paint(context, moved(trace, this.preview), across, up, Boolean(this.preview));
    }
    for (const { x, y } of this.preview ? [] : this.picker.ringed) {
      ring(context, [across(x), up(y)], this.spec.heat ? "#dd8a00" : themeOf(this.root).text);
    }
  }

  get #layout() {
    return layoutOf(this.spec, this.stage, this.resets);
  }

  get #shownLayout() {
    return this.area.layout ?? this.#layout;
  }

  #plot() {
    const { heat, traces, x } = this.spec;
    const hovers = ({ kind }) => !heat && kind !== "stems" && kind !== "band";
    const data = traces
      .filter((trace) => !trace.key || hovers(trace))
      .map((trace) => ({ ...toPlotly(trace, x), ...(trace.key && { opacity: 0, fill: "none" }) }))
      .reverse();
    const isFirst = !this.area.data;
    const config = { ...CONFIG, doubleClick: false, showAxisRangeEntryBoxes: false };
    this.Plotly.react(this.area, heat ? [heatToPlotly(heat)] : data, this.#layout, config);
    this.hoverIsStale = false;
    if (!isFirst) return;
    this.area.on("plotly_relayout", (zoom) => this.#zoomed(zoom));
    this.area.on("plotly_doubleclick", () => this.#dropZoom());
  }

  #zoomed(zoom) {
    const ends = [0, 1].map((end) => zoom[`xaxis.range[${end}]`]);
    if (!this.spec.selects || ends.includes(undefined)) return this.paint();
    this.onChange(Object.fromEntries(this.spec.selects.map((name, i) => [name, placeOf(ends[i])])));
    this.#dropZoom();
  }

  #dropZoom() {
    this.resets++;
    this.redraw();
  }
}
