// The frames shown during a drag: fetching a slider's sweep, and gliding along it.

// Pointer events come unevenly, so each frame closes only this share of the gap to the thumb.
const CATCH_UP = 0.6;
const NEAR_ENOUGH = 0.002;

export class Sweeps {
  #held = new Map();
  #nextFrame = 0;
  preview = null;

  /** `fetchSweep(name, link)` gets the frames, and `onFrame(frames, fraction)` shows them. */
  constructor(fetchSweep, onFrame) {
    Object.assign(this, { fetchSweep, onFrame });
  }

  /** Fetches a slider's sweep, unless the one at hand is for the same link. */
  prepare(name, link) {
    if (this.#held.get(name)?.link === link) return;
    const sweep = { link };
    this.#held.set(name, sweep);
    // Without a sweep the plots wait for the release, which also reports any fault.
    this.fetchSweep(name, link).then(
      (frames) => {
        sweep.frames = frames;
        this.#animate();
      },
      () => {},
    );
  }

  follow(name, fraction) {
    const shown = this.preview?.name === name ? this.preview.shown : fraction;
    this.preview = { name, target: fraction, shown };
    this.#animate();
  }

  stop() {
    this.preview = null;
  }

  forget() {
    this.#held.clear();
  }

  #animate() {
    this.#nextFrame ||= requestAnimationFrame(() => {
      this.#nextFrame = 0;
      const frames = this.#held.get(this.preview?.name)?.frames;
      if (!frames) return;
      const { target, shown } = this.preview;
      const arrives = Math.abs(target - shown) < NEAR_ENOUGH;
      this.preview.shown = arrives ? target : shown + CATCH_UP * (target - shown);
      if (!arrives) this.#animate();
      this.onFrame(frames, this.preview.shown);
    });
  }
}
