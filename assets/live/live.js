// The live component. It keeps a scene's state in the URL, fetches what Python computes for that
// state, and draws it. See esr_core/dashboard/live/.

import { element } from "../plot.js";
import { act } from "./actions.js";
import { Address } from "./address.js";
import { Board } from "./board.js";
import { Sweeps } from "./sweeps.js";
import { request as askServer } from "./wire.js";

const mounted = new WeakMap();
// The page sends its changes with every rerun, and each set is made once.
const made = new Set();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!mounted.has(parentElement)) mounted.set(parentElement, new Live(parentElement, data));
  const live = mounted.get(parentElement);
  live.update(data, setTriggerValue);
  return () => {
    live.remove();
    mounted.delete(parentElement);
  };
}

/** A null restores the default. */
function changed(link, changes) {
  const state = new URLSearchParams(link);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) state.delete(name);
    else state.set(name, value);
  }
  return String(state);
}

export class Live {
  // Each is `{ changes }`, or `{ link }` for a whole state.
  #waiting = [];
  #latePanels = [];

  /** A file that works with no server brings its own `request`, and the `link` to open at. */
  constructor(parent, { scene, markup, upload, changes, request, link = "" }) {
    Object.assign(this, { scene, upload });
    this.ask = (part, state) => (request ?? askServer)(scene, part, state, this.upload);
    this.root = element("div", { className: "esr-live", innerHTML: markup, ariaBusy: "true" });
    parent.append(this.root);
    this.board = new Board(this.root, this);
    this.sweeps = new Sweeps(this.ask, (frames, fraction) => {
      this.board.follow(frames, fraction);
      this.root.dispatchEvent(new Event("esr-frame", { bubbles: true }));
    });
    this.address = request ? null : new Address(scene, (earlier) => this.#enqueue({ link: earlier }));
    this.link = this.address?.opening ?? link;

    this.root.addEventListener("esr-change", ({ detail }) => this.change(detail));
    this.root.onclick = ({ target }) => {
      const { action } = target.dataset;
      if (action) act(action, this, target).catch(({ message }) => this.board.notify([message]));
    };
    // In a panel that scrolls, what unfolds could lie out of sight.
    const reveal = ({ target }) => target.open && target.scrollIntoView({ block: "nearest" });
    this.root.addEventListener("toggle", reveal, true);
    this.watcher = new IntersectionObserver((entries) => {
      this.lateIsInView = entries.at(-1).isIntersecting;
      this.#fetchLate();
    });
    for (const slot of this.root.querySelectorAll("[data-late]")) this.watcher.observe(slot);
    this.update({ upload, changes });
  }

  /** Streamlit calls this after each rerun, and when the theme changes. */
  update({ upload, changes: [id, pairs] = [] }, trigger) {
    const isStale = !this.settled || upload !== this.upload;
    Object.assign(this, { trigger, upload });
    if (isStale) this.sweeps.forget();
    if (id && !made.has(id)) {
      made.add(id);
      this.change(Object.fromEntries(pairs));
    } else if (isStale) this.#enqueue({});
    this.board.redraw();
  }

  remove() {
    this.isRemoved = true;
    this.watcher.disconnect();
    this.sweeps.stop();
    this.address?.remove();
    this.board.remove();
  }

  change(changes) {
    // A newer value of the same setting makes the last one pointless. A deed to `do` is no setting.
    const names = (each) => String(Object.keys(each));
    const last = this.#waiting.at(-1)?.changes;
    if (last && !last.do && names(last) === names(changes)) this.#waiting.pop();
    this.#enqueue({ changes });
  }

  document(name) {
    return this.ask(name, this.link);
  }

  prepare(name) {
    const spec = this.newest.controls.find((each) => each.kind === "slider" && each.name === name);
    if (!spec) return;
    this.sweeps.prepare(name, spec.sweep_link ?? changed(this.link, { [name]: null, v: null }));
  }

  drag(name, fraction) {
    this.isDragging = true;
    this.prepare(name);
    this.sweeps.follow(name, fraction);
  }

  #enqueue(job) {
    this.isDragging = false;
    this.#waiting.push(job);
    if (!this.isFetching) this.settled = this.#refresh();
  }

  /** One request at a time, each made on the state that the last one returned. */
  async #refresh() {
    this.isFetching = true;
    this.root.ariaBusy = "true";
    while (this.#waiting.length && !this.isRemoved) {
      const { link = this.link, changes } = this.#waiting.shift();
      const step = Boolean(changes && this.newest);
      this.newest = await this.#fetchPicture(changed(link, changes ?? {}));
      if (!this.newest || this.isRemoved) continue;
      this.link = this.newest.link;
      // Back may have been pressed meanwhile, and then the address is already the newer one.
      if (!this.#waiting.some((job) => "link" in job)) this.address?.write(this.link, { step });
    }
    this.isFetching = false;
    if (this.isRemoved) return;
    // A new drag has begun, and its own release will bring a newer picture.
    if (this.isDragging) return this.prepare(this.sweeps.preview.name);
    if (this.newest) this.#show(this.newest);
    this.root.ariaBusy = "false";
    this.root.dispatchEvent(new Event("esr-exact", { bubbles: true }));
  }

  /** If the state cannot be drawn, falls back to the last one that could, and says why. */
  async #fetchPicture(link) {
    try {
      return await this.ask("picture", link);
    } catch ({ message }) {
      this.board.notify([message]);
      const fallback = this.newest ?? (await this.ask("picture", "").catch(() => null));
      return fallback && { ...fallback, notices: [message] };
    }
  }

  #show(picture) {
    this.picture = picture;
    this.sweeps.stop();
    this.board.show(picture);
    // Slow panels stay up, dimmed, until their successors arrive.
    this.lateIsDue = picture.late;
    this.#showPanels(picture.late ? this.#latePanels : []);
    this.#fetchLate();
  }

  #showPanels(latePanels) {
    this.#latePanels = latePanels;
    this.board.showPanels([...this.picture.panels, ...latePanels]);
    this.root.classList.toggle("esr-late-due", this.lateIsDue);
  }

  async #fetchLate() {
    if (!this.lateIsDue || !this.lateIsInView || this.isFetchingLate) return;
    const { picture } = this;
    this.isFetchingLate = true;
    const panels = await this.ask("late", picture.link).catch(({ message }) => {
      this.board.notify([message]);
      return [];
    });
    this.isFetchingLate = false;
    if (this.isRemoved || this.sweeps.preview) return;
    if (picture !== this.picture) return this.#fetchLate();
    this.lateIsDue = false;
    this.#showPanels(panels);
  }
}
