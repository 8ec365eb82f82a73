// The live component. It keeps a scene's state in the URL, fetches what Python computes for that
// state, and draws it. See esr_core/dashboard/live/.

import { element } from "../plot.js";
import { box, button, menu, readout, tabs, toggle } from "./controls.js";
import { Panel } from "./panel.js";
import { slider } from "./slider.js";
import { blend, request } from "./wire.js";

const CONTROLS = { slider, box, menu, tabs, button, switch: toggle };
// These belong to the page around the component.
const PAGE_PARAMETERS = ["lesson", "embed", "embed_options"];

// Pointer events come unevenly, so each frame closes only this share of the gap to the thumb.
const CATCH_UP = 0.6;
const NEAR_ENOUGH = 0.002;

const mounted = new WeakMap();
// Outlives a change of page, so that coming back finds everything as it was.
const remembered = new Map();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!mounted.has(parentElement)) mounted.set(parentElement, new Live(parentElement, data));
  const live = mounted.get(parentElement);
  live.update(data, setTriggerValue);
  return () => {
    live.remove();
    mounted.delete(parentElement);
  };
}

class Live {
  parts = new Map();
  panels = new Map();
  sweeps = new Map();

  constructor(parent, { scene, markup, upload }) {
    Object.assign(this, { scene, upload, path: location.pathname });
    this.root = element("div", { className: "esr-live", innerHTML: markup, ariaBusy: "true" });
    parent.append(this.root);

    this.state = new URLSearchParams(location.search);
    PAGE_PARAMETERS.forEach((name) => this.state.delete(name));
    if (!String(this.state)) this.state = new URLSearchParams(remembered.get(scene));

    this.root.onclick = ({ target }) => {
      if (target.dataset.action === "upload") this.trigger("upload", true);
      if (target.dataset.action === "link") this.#copyLink(target);
    };
    this.watcher = new IntersectionObserver((entries) => {
      this.lateIsInView = entries.at(-1).isIntersecting;
      this.#fetchLate();
    });
    this.root.querySelectorAll("[data-late]").forEach((slot) => this.watcher.observe(slot));
    this.#refresh();
  }

  /** Streamlit calls this after each rerun, and when the theme changes. */
  update({ upload, whenUploaded }, trigger) {
    this.trigger = trigger;
    if (upload !== this.upload) {
      this.upload = upload;
      this.sweeps.clear();
      this.change(upload ? Object.fromEntries(whenUploaded) : {});
    }
    this.panels.forEach((panel) => panel.redraw());
  }

  remove() {
    this.isRemoved = true;
    this.watcher.disconnect();
    this.panels.forEach((panel) => panel.remove());
    this.root.remove();
  }

  /** A null restores the default. */
  change(changes) {
    for (const [name, value] of Object.entries(changes)) {
      if (value === null) this.state.delete(name);
      else this.state.set(name, value);
    }
    this.isDragging = false;
    this.#refresh();
  }

  /** Fetches a slider's sweep, unless the one at hand still fits the rest of the state. */
  prepare(name) {
    const others = [...this.state].filter(([key]) => key !== name && key !== "v").sort();
    const fits = String(others.map(([key, text]) => [key, Number(text) || text]));
    if (this.sweeps.get(name)?.fits === fits) return this.sweeps.get(name);
    const sweep = { fits };
    this.sweeps.set(name, sweep);
    // Without a sweep the plots wait for the release, which also reports any fault.
    request(this.scene, name, new URLSearchParams(others), this.upload).then(
      (frames) => {
        sweep.frames = frames;
        this.#animate();
      },
      () => {},
    );
    return sweep;
  }

  drag(name, fraction) {
    this.isDragging = true;
    const shown = this.preview?.name === name ? this.preview.shown : fraction;
    this.preview = { name, sweep: this.prepare(name), target: fraction, shown };
    this.#animate();
  }

  #animate() {
    this.nextFrame ||= requestAnimationFrame(() => {
      this.nextFrame = 0;
      const frames = this.preview?.sweep.frames;
      if (!frames || this.isRemoved) return;
      const { target, shown } = this.preview;
      const arrives = Math.abs(target - shown) < NEAR_ENOUGH;
      const fraction = arrives ? target : shown + CATCH_UP * (target - shown);
      this.preview.shown = fraction;
      if (!arrives) this.#animate();
      this.panels.forEach((panel) => panel.follow(frames, fraction));
      for (const { key, label } of this.picture.readouts) {
        if (frames[key])
          this.parts.get(`readout ${label}`).write(blend(frames[key], fraction)[0], "≈");
      }
      this.root.classList.add("esr-moving");
      this.root.dispatchEvent(new Event("esr-frame", { bubbles: true }));
    });
  }

  /** One request at a time: changes made meanwhile go out together when it returns. */
  async #refresh() {
    this.isOutdated = true;
    if (this.isFetching) return;
    this.isFetching = true;
    this.root.ariaBusy = "true";
    let picture;
    while (this.isOutdated) {
      this.isOutdated = false;
      picture = await this.#fetchPicture();
    }
    this.isFetching = false;
    // A new drag has begun, and its own release will bring a newer picture.
    if (this.isRemoved || this.isDragging) return;
    if (picture) this.#show(picture);
    this.root.ariaBusy = "false";
    this.root.dispatchEvent(new Event("esr-exact", { bubbles: true }));
  }

  /** If the state cannot be drawn, falls back to the last one that could, and says why. */
  async #fetchPicture() {
    const ask = (state) => request(this.scene, "picture", state, this.upload);
    try {
      return await ask(this.state);
    } catch ({ message }) {
      this.#notify([message]);
      const fallback = this.picture ?? (await ask("").catch(() => null));
      return fallback && { ...fallback, notices: [message] };
    }
  }

  #show(picture) {
    Object.assign(this, { picture, preview: null, state: new URLSearchParams(picture.link) });
    this.root.classList.remove("esr-moving");
    this.#writeLink();
    this.#notify(picture.notices);
    for (const [slot, text] of Object.entries(picture.captions))
      this.#slot(slot).textContent = text;
    this.#place(this.parts, [
      ...picture.controls.map((spec) => [`${spec.kind} ${spec.name}`, spec, CONTROLS[spec.kind]]),
      ...picture.readouts.map((spec) => [`readout ${spec.label}`, spec, readout]),
    ]);
    // Slow panels stay up, dimmed, until their successors arrive.
    this.lateIsDue = picture.late;
    this.latePanels = picture.late ? (this.latePanels ?? []) : [];
    this.#showPanels();
    this.#fetchLate();
  }

  #showPanels() {
    const make = ({ key }) => new Panel(key, (changes) => this.change(changes));
    const specs = [...this.picture.panels, ...this.latePanels];
    this.#place(
      this.panels,
      specs.map((spec) => [spec.key, spec, make]),
    );
    this.root.classList.toggle("esr-late-due", this.lateIsDue);
  }

  async #fetchLate() {
    if (!this.lateIsDue || !this.lateIsInView || this.isFetchingLate) return;
    const { picture } = this;
    this.isFetchingLate = true;
    const panels = await request(this.scene, "late", picture.link, this.upload).catch((error) => {
      this.#notify([error.message]);
      return [];
    });
    this.isFetchingLate = false;
    if (this.isRemoved || this.preview) return;
    if (picture !== this.picture) return this.#fetchLate();
    Object.assign(this, { latePanels: panels, lateIsDue: false });
    this.#showPanels();
  }

  /** Makes `existing` hold exactly `wanted`, in order, without disturbing what is already there. */
  #place(existing, wanted) {
    for (const [id, part] of existing) {
      if (wanted.some(([other]) => other === id)) continue;
      (part.remove ? part : part.root).remove();
      existing.delete(id);
    }
    const lastIn = new Map();
    for (const [id, spec, make] of wanted) {
      if (!existing.has(id)) {
        existing.set(id, make(spec, this));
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

  #notify(notices) {
    this.#slot("notices").replaceChildren(...notices.map((text) => element("p", {}, text)));
  }

  #writeLink() {
    remembered.set(this.scene, this.picture.link);
    if (location.pathname !== this.path) return;
    const page = [...new URLSearchParams(location.search)].filter(([name]) =>
      PAGE_PARAMETERS.includes(name),
    );
    const query = new URLSearchParams([...page, ...([...this.state].length > 1 ? this.state : [])]);
    history.replaceState(history.state, "", String(query) ? `?${query}` : location.pathname);
  }

  /** Browsers allow the clipboard only on localhost and HTTPS. Elsewhere, show the link. */
  async #copyLink(source) {
    try {
      await navigator.clipboard.writeText(location.href);
      source.textContent = "Copied";
      setTimeout(() => (source.textContent = "Copy link"), 1500);
    } catch {
      prompt("Copy this link:", location.href);
    }
  }
}
