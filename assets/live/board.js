// A picture on the page: its controls, readouts, captions and panels, each in its slot.

import { element } from "../plot.js";
import { box, button, menu, readout, tabs, toggle } from "./controls.js";
import { Panel } from "./panel.js";
import { slider } from "./slider.js";
import { Strip } from "./strip.js";
import { table } from "./table.js";
import { blend } from "./wire.js";

const CONTROLS = { slider, box, menu, tabs, button, table, switch: toggle };

export class Board {
  #parts = new Map();
  #panels = new Map();
  #readouts = [];

  constructor(root, live) {
    Object.assign(this, { root, live });
    this.status = element("p", { className: "esr-unseen", role: "status" });
    root.append(this.status);
  }

  show({ notices, captions, controls, readouts }) {
    this.root.classList.remove("esr-moving");
    this.notify(notices);
    for (const [slot, text] of Object.entries(captions)) this.#slot(slot).textContent = text;
    this.#place(this.#parts, [
      ...controls.map((spec) => [`${spec.kind} ${spec.name}`, spec, CONTROLS[spec.kind]]),
      ...readouts.map((spec) => [`readout ${spec.label}`, spec, readout]),
    ]);
    const before = this.#readouts.map(({ said }) => said);
    this.#readouts = readouts.map(({ key, label }) => {
      const part = this.#parts.get(`readout ${label}`);
      return { key, part, said: part.spoken() };
    });
    const changed = this.#readouts.map(({ said }) => said).filter((said) => !before.includes(said));
    if (before.length && changed.length) this.status.textContent = `${changed.join(". ")}.`;
  }

  showPanels(specs) {
    const onChange = (changes) => this.live.change(changes);
    const make = ({ key, bare }) => (bare ? new Strip(key) : new Panel(key, onChange));
    this.#place(
      this.#panels,
      specs.map((spec) => [spec.key, spec, make]),
    );
  }

  /** Shows a sweep at `fraction` of its slider. */
  follow(frames, fraction) {
    for (const panel of this.#panels.values()) panel.follow(frames, fraction);
    for (const { key, part } of this.#readouts) {
      if (frames[key]) part.write(blend(frames[key], fraction)[0], "≈");
    }
    this.root.classList.add("esr-moving");
  }

  notify(notices) {
    const slot = this.#slot("notices");
    // Writing the same words again would have a screen reader repeat them.
    if (slot.textContent === notices.join("")) return;
    slot.replaceChildren(...notices.map((text) => element("p", {}, text)));
  }

  redraw() {
    for (const panel of this.#panels.values()) panel.redraw();
  }

  remove() {
    for (const panel of this.#panels.values()) panel.remove();
    this.root.remove();
  }

  /** Makes `existing` hold exactly `wanted`, in order, without disturbing what is already there. */
  #place(existing, wanted) {
    for (const [id, part] of existing) {
      if (wanted.some(([other, { slot }]) => other === id && slot === part.slot)) continue;
      (part.remove ? part : part.root).remove();
      existing.delete(id);
    }
    const lastIn = new Map();
    for (const [id, spec, make] of wanted) {
      if (!existing.has(id)) {
        existing.set(id, Object.assign(make(spec, this.live), { slot: spec.slot }));
        if (lastIn.has(spec.slot)) lastIn.get(spec.slot).after(existing.get(id).root);
        else this.#slot(spec.slot).prepend(existing.get(id).root);
      }
      lastIn.set(spec.slot, existing.get(id).root);
    }
    for (const [id, spec] of wanted) existing.get(id).update(spec);
    for (const [id] of wanted) existing.get(id).redraw?.();
  }

  #slot(name) {
    return this.root.querySelector(`[data-slot="${name}"]`);
  }
}
