// A plot too small for axes. Each listed trace has its name at its left end.

import { element } from "../plot.js";
import { toPixels } from "./axes.js";
import { cleared, moved, paint, readied } from "./canvas.js";

export class Strip {
  constructor(key) {
    this.canvas = element("canvas");
    this.legend = element("div", { ariaHidden: "true" });
    this.root = element("div", { className: "esr-strip", role: "img" }, this.canvas, this.legend);
    this.root.dataset.panel = key;
    this.observer = new ResizeObserver(() => this.given && this.redraw());
    this.observer.observe(this.root);
  }

  update(spec) {
    Object.assign(this, { given: spec, preview: null });
    this.root.ariaLabel = this.root.title = spec.title;
    const top = (height) => (100 * (spec.y.high - height)) / (spec.y.high - spec.y.low);
    const name = ({ name, base }) => element("span", { style: `top:${top(base)}%` }, name);
    this.legend.replaceChildren(...spec.traces.filter((trace) => trace.legend).map(name));
  }

  follow(sweep, fraction) {
    this.preview = { sweep, fraction };
    this.#paint();
  }

  redraw() {
    this.traces = readied(this.given.traces, this.root);
    this.size = { width: this.root.clientWidth, height: this.root.clientHeight, left: 0, top: 0 };
    this.#paint();
  }

  remove() {
    this.observer.disconnect();
    this.root.remove();
  }

  #paint() {
    const { x, y } = this.given;
    const across = toPixels({ range: [x.low, x.high] }, 0, this.size.width);
    const up = toPixels({ range: [y.low, y.high] }, this.size.height, 0);
    const context = cleared(this.canvas, this.size);
    for (const trace of this.traces.toReversed()) {
      paint(context, moved(trace, this.preview), across, up, false);
    }
  }
}
