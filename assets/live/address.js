// A scene's state in the address bar, and in the browser's history.

// These belong to the page around the component.
const PAGE_PARAMETERS = ["lesson", "projector", "embed", "embed_options"];

// Outlives a change of page, so that coming back finds everything as it was.
const remembered = new Map();

function parameters(ofPage) {
  const all = [...new URLSearchParams(location.search)];
  return all.filter(([name]) => PAGE_PARAMETERS.includes(name) === ofPage);
}

function place() {
  return `${location.pathname} ${new URLSearchParams(location.search).get("lesson")}`;
}

export class Address {
  /** `onTravel` gets the link that Back or Forward leads to, while that is still this scene's. */
  constructor(scene, onTravel) {
    Object.assign(this, { scene, path: location.pathname, place: place() });
    this.onPop = () => place() === this.place && onTravel(this.#shown);
    addEventListener("popstate", this.onPop);
  }

  get #shown() {
    return String(new URLSearchParams(parameters(false)));
  }

  get opening() {
    return this.#shown || (remembered.get(this.scene) ?? "");
  }

  /** A `step` is one that Back undoes. */
  write(link, { step }) {
    remembered.set(this.scene, link);
    if (location.pathname !== this.path) return;
    const state = [...new URLSearchParams(link)];
    // The version alone says nothing.
    const query = new URLSearchParams([...parameters(true), ...(state.length > 1 ? state : [])]);
    const search = String(query) && `?${query}`;
    const method = step && search !== location.search ? "pushState" : "replaceState";
    history[method](history.state, "", location.pathname + search);
    this.place = place();
  }

  remove() {
    removeEventListener("popstate", this.onPop);
  }
}
