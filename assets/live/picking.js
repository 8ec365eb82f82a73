// Choosing a point of a plot, or a cell of a map, with the pointer or the keyboard.

import { element, magnification } from "../plot.js";

const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const FARTHEST_CLICK_PX = 5;
// Shift makes an arrow key go this many points.
const STRIDE = 10;

const number = (value) => Number(value.toPrecision(3));

/** What can be chosen, in rows from the top. A point has a place, `changes` and words to say. */
function rowsOf({ heat, traces }) {
  if (heat) {
    const cells = (row, y) =>
      heat.columns.flatMap((column, x) => {
        if (!row || !column) return [];
        const said = `${column[2]}, ${row[2]}: ${heat.name} ${number(heat.values[y][x])}`;
        const isChosen = x === heat.here[0] && y === heat.here[1];
        return { x, y, base: y, isChosen, said, changes: Object.fromEntries([column, row]) };
      });
    return heat.rows.map(cells).reverse();
  }
  return traces
    .filter(({ picks }) => picks)
    .map(({ name, kind, x, y, base, scale, picks }) =>
      Array.from(y, (value, i) => ({
        x: x[i],
        y: kind === "stems" ? base + scale * value : value,
        base: { stems: base, dots: value }[kind],
        isChosen: i === picks.chosen,
        said: `${name}, ${i + 1} of ${y.length}: ${number(value)}`,
        changes: { ...picks.also, [picks.name]: picks.values?.[i] ?? i },
      })),
    );
}

function least(items, cost) {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best));
}

export class Picker {
  rows = [];

  /** `panel` gives its `stage`, `canvas`, `pixels()`, `paint()` and `onChange(changes)`. */
  constructor(panel) {
    const { stage } = panel;
    this.panel = panel;
    this.status = element("span", { className: "esr-cursor", role: "status" });
    // Plotly covers the page once the button is down, so the release must be caught there.
    stage.addEventListener("pointerdown", (down) => {
      if (!this.rows.length || down.button) return;
      const onUp = (up) => Math.hypot(up.x - down.x, up.y - down.y) <= FARTHEST_CLICK_PX;
      const controller = new AbortController();
      const options = { capture: true, signal: controller.signal };
      addEventListener("pointercancel", () => controller.abort(), options);
      addEventListener(
        "pointerup",
        (up) => {
          controller.abort();
          if (onUp(up)) this.#click(down);
        },
        options,
      );
    });
    stage.onkeydown = (event) => this.#press(event);
    stage.onblur = () => this.#point(null);
  }

  update(spec) {
    const { stage } = this.panel;
    this.rows = rowsOf(spec).filter((row) => row.length);
    this.chosen = this.rows.flat().find((point) => point.isChosen);
    this.ringsChosen = !spec.heat && !spec.selects;
    const picks = this.rows.length > 0;
    stage.classList.toggle("esr-picks", picks);
    stage.role = picks ? "application" : "img";
    stage.ariaLabel = picks ? `${spec.title}. Arrow keys move, and Enter chooses.` : spec.title;
    if (picks) stage.tabIndex = 0;
    else stage.removeAttribute("tabindex");
  }

  /** The points to draw a ring around. */
  get ringed() {
    return [this.ringsChosen && this.chosen, this.cursor].filter(Boolean);
  }

  #click({ x, y }) {
    const { left, top } = this.panel.canvas.getBoundingClientRect();
    const [clickX, clickY] = [x - left, y - top].map((px) => px / magnification(this.panel.stage));
    const { across, up, width, height } = this.panel.pixels();
    if (clickX < 0 || clickX > width || clickY < 0 || clickY > height) return;
    const distance = (point) => {
      // A stem counts along its whole length, and a point of a line at any height.
      const ends = point.base === undefined ? [0, height] : [up(point.base), up(point.y)];
      const gap = Math.max(Math.min(...ends) - clickY, clickY - Math.max(...ends), 0);
      return Math.hypot(across(point.x) - clickX, gap);
    };
    this.panel.onChange(least(this.rows.flat(), distance).changes);
  }

  #press(event) {
    const chooses = event.key === "Enter" || event.key === " ";
    if (!this.rows.length || event.altKey || !(chooses || event.key in MOVES)) return;
    event.preventDefault();
    event.stopPropagation();
    const from = this.cursor ?? this.chosen ?? this.rows[0][0];
    if (chooses) return this.panel.onChange(from.changes);
    const [right, down] = MOVES[event.key];
    const within = (items, index) => items[Math.max(0, Math.min(items.length - 1, index))];
    const { across } = this.panel.pixels();
    const inRow = Math.max(from.row ?? this.rows.findIndex((row) => row.includes(from)), 0);
    const row = within(this.rows, inRow + down).toSorted((a, b) => across(a.x) - across(b.x));
    const nearest = row.indexOf(least(row, (point) => Math.abs(point.x - from.x)));
    const to = within(row, nearest + right * (event.shiftKey ? STRIDE : 1));
    this.#point({ ...to, row: this.rows.findIndex((each) => each.includes(to)) });
  }

  #point(cursor) {
    this.cursor = cursor;
    this.status.textContent = cursor?.said ?? "";
    this.panel.paint();
  }
}
