// One plot. Plotly draws the axes and whatever stands still; a canvas over it draws what moves.
// Plotly holds invisible copies of the moving traces, so that hovering shows their values.
// Plotly is a large download, so until it arrives the canvas draws every trace.

import { CONFIG, element, loadPlotly, plotFrame, themed, themeOf } from "../plot.js";
import { firstAxes } from "./first-axes.js";
import { heatToPlotly, heatToTable, paint, swatch, toPlotly, xOf } from "./traces.js";
import { blend } from "./wire.js";

// Fixed margins keep the axes still, and tell the canvas where they are.
const MARGIN = { l: 58, r: 12, t: 6, b: 42 };
const HEAT_MARGIN = { ...MARGIN, l: 78, r: 56 };
const FAR_OFF_SCREEN = 1e5;

export class Panel {
  constructor(key, onChange) {
    const frame = plotFrame(key, (_, format) => this.#exported(format));
    Object.assign(this, frame, { onChange });
    this.legend = element("div", { className: "esr-legend" });
    this.canvas = element("canvas");
    this.stage = element("div", { className: "esr-stage", role: "img" }, this.area, this.canvas);
    this.title.after(this.legend);
    this.root.append(this.stage);
    this.root.dataset.panel = key;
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
    this.title.textContent = this.stage.ariaLabel = spec.title;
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
    this.#paint();
  }

  /** Plotly is slow, so it works only if what it shows has changed. */
  redraw() {
    if (!this.stage.clientWidth) return;
    const ink = (color) => (color === "currentColor" ? themeOf(this.root).text : color);
    const traces = this.given.traces.map((t) => ({ ...t, x: xOf(t), color: ink(t.color) }));
    const { x, y, heat } = (this.spec = { ...this.given, traces });
    if (!this.Plotly) return this.#paint();
    const still = traces.filter((trace) => !trace.key);
    const layout = JSON.stringify([this.#layout(), x, y, heat, still.map((trace) => trace.name)]);
    const same = (a, b) => a.every((value, i) => Object.is(value, b[i])) && a.length === b.length;
    const unchanged =
      layout === this.plotted?.layout &&
      still.every(
        (t, i) => same(t.x, this.plotted.still[i].x) && same(t.y, this.plotted.still[i].y),
      );
    this.plotted = { layout, still };
    if (!unchanged) this.#plot();
    this.#paint();
  }

  remove() {
    this.observer.disconnect();
    this.Plotly?.purge(this.area);
    this.root.remove();
  }

  get #margin() {
    return this.spec.heat ? HEAT_MARGIN : MARGIN;
  }

  #layout() {
    const { x, y, heat } = this.spec;
    const axis = ({ title, low, high, log, ticks }) => ({
      title: { text: title },
      type: log ? "log" : "linear",
      range: log ? [Math.log10(low), Math.log10(high)] : [low, high],
      uirevision: `${low} ${high}`,
      automargin: false,
      hoverformat: ".4~g",
      zeroline: !ticks,
      showgrid: !heat,
      ...(ticks && { tickvals: ticks.map(([at]) => at), ticktext: ticks.map(([, text]) => text) }),
    });
    // On a touch screen a drag must scroll the page, not zoom the plot.
    const zooms = !heat && !matchMedia("(pointer: coarse)").matches;
    const layout = {
      width: this.stage.clientWidth,
      height: this.stage.clientHeight,
      margin: { ...this.#margin, autoexpand: false },
      xaxis: axis(x),
      yaxis: axis(y),
      showlegend: false,
      dragmode: zooms && "zoom",
      hovermode: heat ? "closest" : "x unified",
      uirevision: this.resets ?? 1,
    };
    if (this.resets)
      for (const each of [layout.xaxis, layout.yaxis]) each.uirevision += this.resets;
    return themed(layout, this.root);
  }

  #plot() {
    const { heat, traces } = this.spec;
    const hovers = (trace) => !heat && trace.kind !== "stems";
    const data = traces
      .filter((trace) => !trace.key || hovers(trace))
      .map((trace) => ({ ...toPlotly(trace), opacity: trace.key ? 0 : 1 }))
      .reverse();
    const isFirst = !this.area.data;
    const config = { ...CONFIG, doubleClick: false };
    this.Plotly.react(this.area, heat ? [heatToPlotly(heat)] : data, this.#layout(), config);
    this.hoverIsStale = false;
    if (isFirst) this.#listen();
  }

  #listen() {
    this.area.on("plotly_relayout", () => this.#paint());
    this.area.on("plotly_doubleclick", () => {
      this.resets = (this.resets ?? 1) + 1;
      this.redraw();
    });
    this.area.on("plotly_click", ({ points: [{ x, y }] }) => {
      const cells = [this.spec.heat?.columns[x], this.spec.heat?.rows[y]];
      if (cells.every(Boolean)) this.onChange(Object.fromEntries(cells));
    });
  }

  #paint() {
    const { l, r, t, b } = this.#margin;
    const {
      width: fullWidth,
      height: fullHeight,
      xaxis,
      yaxis,
    } = this.area.layout ?? this.#layout();
    const [width, height, ratio] = [fullWidth - l - r, fullHeight - t - b, devicePixelRatio];
    const pixels = { width: Math.round(width * ratio), height: Math.round(height * ratio) };
    if (this.canvas.width !== pixels.width || this.canvas.height !== pixels.height) {
      Object.assign(this.canvas, pixels);
      this.canvas.style.cssText = `left:${l}px; top:${t}px; width:${width}px; height:${height}px`;
    }
    const context = this.canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, width, height);
    const [across, up] = [toPixels(xaxis, 0, width), toPixels(yaxis, height, 0)];
    this.standIn?.remove();
    this.standIn = this.plotted
      ? null
      : firstAxes(this.spec, { across, up, width, height, left: l, top: t });
    if (this.standIn) this.stage.append(this.standIn);
    for (const trace of [...this.spec.traces].reverse()) {
      if (trace.key || !this.plotted)
        paint(context, this.#moved(trace), across, up, Boolean(this.preview));
    }
  }

  #moved(trace) {
    const { sweep, fraction } = this.preview ?? {};
    const at = (key, standing) => (sweep?.[key] ? blend(sweep[key], fraction) : standing);
    return { ...trace, x: at(`${trace.key}:x`, trace.x), y: at(trace.key, trace.y) };
  }

  #exported(format) {
    const { title, traces, heat } = this.spec;
    const layout = {
      ...structuredClone(this.area.layout ?? this.#layout()),
      showlegend: true,
      title: undefined,
    };
    if (format === "csv") {
      // Stems stand on a baseline, so their values are not what the y axis names.
      const curves = traces.filter((trace) => trace.kind !== "stems");
      if (!curves.length) layout.yaxis.title.text = title;
      return { layout, data: heat ? [heatToTable(heat)] : curves.length ? curves : traces };
    }
    const text = element("span", {}, title).innerHTML;
    layout.title = { text, x: 0.01, y: 0.975, font: { size: 16 } };
    layout.margin = { ...this.#margin, t: 76 };
    layout.legend = { traceorder: "reversed" };
    return {
      layout,
      data: [...(heat ? [heatToPlotly(heat)] : []), ...traces.map(toPlotly).reverse()],
    };
  }
}

function toPixels({ type, range: [low, high] }, start, end) {
  return (value) => {
    const share = ((type === "log" ? Math.log10(value) : value) - low) / (high - low);
    return Math.max(-FAR_OFF_SCREEN, Math.min(FAR_OFF_SCREEN, start + share * (end - start)));
  };
}
