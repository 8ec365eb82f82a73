// The Denoise page's viewer. It holds the view, asks Python for that view's points, and draws them.

import { CONFIG, downloadButtons, element, lens, loadPlotly, themed } from "./plot.js";
import { axisOf } from "./viewer.axis.js";
import { rowLabel } from "./viewer.labels.js";
import { overviewStrip } from "./viewer.overview.js";
import { repairsBar } from "./viewer.repairs.js";
import { exportedFigure, rowsOf, stackFigure } from "./viewer.stack.js";
import { toolbar } from "./viewer.toolbar.js";

const FEWEST_SAMPLES = 8;
const PAUSE_MS = 60;
const POLL_MS = 500;
const viewers = new WeakMap();
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

export default async function ({ data, parentElement, setStateValue }) {
  const Plotly = await loadPlotly();
  if (!viewers.has(parentElement)) viewers.set(parentElement, new Viewer(Plotly, parentElement));
  const viewer = viewers.get(parentElement);
  viewer.send = (view) => setStateValue("view", view);
  // A state is sent with every later message too, where a trigger can be lost among them.
  viewer.choose = (choice) => setStateValue("choice", { ...choice, token: data.token, at: Date.now() });
  await viewer.receive(data);
  return () => {
    viewer.remove();
    viewers.delete(parentElement);
  };
}

class Viewer {
  constructor(Plotly, parent) {
    this.Plotly = Plotly;
    this.area = element("div", {
      className: "esr-viewer-plot",
      tabIndex: 0,
      role: "application",
      ariaLabel: "Signals. Arrow keys page and change the gain; plus and minus zoom; N and P step through repairs.",
      onkeydown: (event) => this.onKey(event),
    });
    this.area.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.labels = element("div", { className: "esr-viewer-labels" });
    this.status = element("span", { className: "esr-viewer-status", role: "status" });
    this.repairs = repairsBar(this);
    this.toolbar = toolbar(this);
    this.overview = overviewStrip(this);
    const downloads = downloadButtons(this.area, "signals", (_, format) => exportedFigure(this, format));
    this.root = element(
      "div",
      { className: "esr-viewer" },
      this.toolbar.root,
      this.repairs.root,
      element("div", { className: "esr-viewer-stack" }, this.labels, lens(this.area)),
      this.overview.root,
      element("footer", {}, this.toolbar.legend, this.status, downloads),
    );
    parent.append(this.root);
    this.observer = new ResizeObserver(() => this.data && this.area.offsetWidth && this.draw());
    this.observer.observe(this.area);
  }

  remove() {
    clearTimeout(this.timer);
    this.observer.disconnect();
    this.Plotly.purge(this.area);
    this.root.remove();
  }

  /** The view here outlives the data, so new settings keep it. Only a new recording resets it. */
  async receive(data) {
    if (data.token !== this.data?.token) {
      const shown = { original: true, denoised: true, removed: false };
      this.view = { gain: 1, removedGain: 1, shown, turn: 0, ...data.view, token: data.token };
    }
    // News of repairs elsewhere must not redraw the plot, which would end a hover or a drag.
    const same = data.stamp === this.data?.stamp && data.view.turn === this.data.view.turn;
    this.data = data;
    this.axis = axisOf(data);
    this.rows = rowsOf(data, this.axis);
    if (same) this.drawFrame();
    else await this.draw();
    if (!this.isCurrent()) return;
    if (data.done < 1) this.ask();
    else if (data.expectsNews) this.sendAfter(POLL_MS, { poll: Date.now() });
  }

  isCurrent() {
    return (this.data.view.turn ?? 0) === this.view.turn;
  }

  ask() {
    this.view.turn += 1;
    this.sendAfter(PAUSE_MS);
  }

  sendAfter(delay, extra = {}) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send({ ...this.view, ...extra }), delay);
  }

  change(changes) {
    const view = Object.assign(this.view, changes);
    view.top = clamp(view.top, 0, this.data.channels.length - view.lanes);
    this.ask();
    this.draw();
  }

  show(begin, span = this.span) {
    const [first, last] = this.data.extent;
    span = Math.min(Math.max(span, FEWEST_SAMPLES * this.data.step), last - first);
    begin = clamp(begin, first, last - span);
    this.change({ begin, end: begin + span });
  }

  get span() {
    return this.view.end - this.view.begin;
  }

  page(share) {
    this.show(this.view.begin + share * this.span);
  }

  zoom(factor, anchor = 0.5) {
    const span = Math.max(this.span * factor, FEWEST_SAMPLES * this.data.step);
    this.show(this.view.begin + anchor * (this.span - span), span);
  }

  amplify(factor, which = "gain") {
    this.change({ [which]: clamp(this.view[which] * factor, 2 ** -12, 2 ** 12) });
  }

  scroll(direction) {
    this.change({ top: this.view.top + direction * this.view.lanes });
  }

  focusOn(focus, lanes = this.view.lanes) {
    const { top } = this.view;
    this.change({ focus, lanes, top: focus >= top && focus < top + lanes ? top : focus });
  }

  onKey(event) {
    const action = {
      ArrowLeft: () => this.page(event.shiftKey ? -0.1 : -1),
      ArrowRight: () => this.page(event.shiftKey ? 0.1 : 1),
      ArrowUp: () => this.amplify(2),
      ArrowDown: () => this.amplify(0.5),
      PageUp: () => this.scroll(-1),
      PageDown: () => this.scroll(1),
      Home: () => this.show(-Infinity),
      End: () => this.show(Infinity),
      "+": () => this.zoom(0.5),
      "=": () => this.zoom(0.5),
      "-": () => this.zoom(2),
      n: () => this.repairs.step(1),
      p: () => this.repairs.step(-1),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /** A plain wheel still scrolls the page. Browsers report a pinch as a wheel with Ctrl. */
  onWheel(event) {
    const { left, width } = this.area.getBoundingClientRect();
    if (event.ctrlKey || event.metaKey) {
      this.zoom(Math.exp(clamp(event.deltaY, -60, 60) / 120), (event.clientX - left) / width);
    } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      this.page(event.deltaX / width);
    } else return;
    event.preventDefault();
  }

  drawFrame() {
    this.toolbar.update();
    this.repairs.update();
    this.overview.update();
  }

  async draw() {
    const firstTime = !this.area.data;
    this.root.ariaBusy = true;
    const { done, lanes } = this.data;
    this.root.style.setProperty("--rows", this.rows.length);
    const focused = this.labels.querySelector(":focus")?.dataset.place;
    this.labels.replaceChildren(...this.rows.map((row) => rowLabel(this, row)));
    if (focused) this.labels.querySelector(`[data-place="${focused}"]`)?.focus();
    this.drawFrame();
    const { data, layout } = stackFigure(this);
    await this.Plotly.react(this.area, data, themed(layout, this.area), { ...CONFIG, doubleClick: false });
    if (firstTime) this.listen();
    this.root.ariaBusy = this.data.done < 1 || !this.isCurrent();
    this.status.textContent = done < 1
      ? `Working: ${Math.round(100 * done)}%…`
      : lanes.every((lane) => lane.exact)
        ? "Drag to zoom. Every sample is drawn."
        : "Drag to zoom. Each pixel shows its highest and lowest sample.";
  }

  listen() {
    this.area.on("plotly_relayout", (changes) => {
      const ends = [changes["xaxis.range[0]"], changes["xaxis.range[1]"]];
      if (ends.includes(undefined)) return;
      const [begin, end] = ends.map(this.axis.timeAt);
      this.show(begin, end - begin);
    });
    this.area.on("plotly_clickannotation", ({ annotation }) => this.repairs.select(annotation.name));
    this.area.on("plotly_doubleclick", () => this.zoom(4));
  }
}
