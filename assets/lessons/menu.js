// The lessons' menu, on one line. On a projector, arrow keys or a clicker step through them too.

import { element } from "../plot.js";

const STEP_OF = { ArrowLeft: -1, ArrowRight: 1, PageUp: -1, PageDown: 1 };
// These use the arrow keys themselves. A clicker's keys step wherever the focus is.
const USES_ARROWS = "input, select, .esr-stage";

const mounted = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!mounted.has(parentElement)) mounted.set(parentElement, new Menu(parentElement, data));
  const menu = mounted.get(parentElement);
  menu.update(data.current, setTriggerValue);
  addEventListener("keydown", menu.onKey, true);
  return () => removeEventListener("keydown", menu.onKey, true);
}

class Menu {
  constructor(parent, { contents, steps }) {
    this.steps = steps;
    this.labels = Object.fromEntries(contents.flatMap(([, entries]) => entries));
    const group = ([label, entries]) =>
      element("optgroup", { label }, ...entries.map(([name, text]) => new Option(text, name)));
    this.select = element("select", { ariaLabel: "Lesson" }, ...contents.map(group));
    this.select.onchange = () => this.#open(this.select.value);
    const button = (by) => element("button", { type: "button", onclick: () => this.#step(by) });
    this.back = Object.assign(button(-1), { textContent: "‹", ariaLabel: "Previous lesson" });
    this.next = button(1);
    const title = "One HTML file that works with no server or network";
    this.save = element("a", { title, download: "" }, "Save", element("span", {}, "\u00a0as HTML"));
    this.save.onclick = this.save.oncontextmenu = () => this.#pointSaveAtTheLink();
    const parts = [this.back, this.select, this.next, this.save];
    parent.append(element("nav", { className: "esr-menu", ariaLabel: "Lessons" }, ...parts));
  }

  update(current, trigger) {
    Object.assign(this, { current, trigger });
    // After quick presses, a lesson on the way may arrive before the one that is wanted.
    if (this.wanted === current) this.wanted = null;
    this.#show(this.wanted ?? current);
    this.#pointSaveAtTheLink();
  }

  onKey = (event) => {
    const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event;
    if (!STEP_OF[key] || altKey || ctrlKey || metaKey || shiftKey) return;
    if (!document.documentElement.hasAttribute("data-projector")) return;
    if (key.startsWith("Arrow") && target.closest(USES_ARROWS)) return;
    event.preventDefault();
    event.stopPropagation();
    this.#step(STEP_OF[key]);
  };

  #neighbour(by) {
    return this.steps[this.steps.indexOf(this.select.value) + by];
  }

  #step(by) {
    if (this.#neighbour(by)) this.#open(this.#neighbour(by));
  }

  #open(name) {
    this.wanted = name === this.current ? null : name;
    this.#show(name);
    this.trigger("open", name);
  }

  #show(name) {
    this.select.value = name;
    const next = this.labels[this.#neighbour(1)];
    this.back.disabled = !this.#neighbour(-1);
    Object.assign(this.next, { disabled: !next, ariaLabel: next ? `Next: ${next}` : "Next" });
    this.next.replaceChildren(element("span", {}, next ? `Next: ${next} ` : ""), "›");
  }

  #pointSaveAtTheLink() {
    this.save.href = new URL(`esr/lesson/${this.current}${location.search}`, document.baseURI);
  }
}
