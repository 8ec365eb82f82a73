// Keeps Denoise's settings in the address, with an entry in the history for each change.
// Streamlit's own query parameters cannot tell Back from a message that was sent a moment too early.

const links = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  if (!links.has(parentElement)) links.set(parentElement, watchHistory());
  const link = links.get(parentElement);
  link.send = (visit) => setStateValue("visit", visit);
  if (location.pathname === link.path && (!link.awaited || link.awaited === data.answered)) {
    const isChange = link.step && link.step !== data.step && !link.awaited;
    history[isChange ? "pushState" : "replaceState"]({ step: data.step }, "", link.path + data.query);
    Object.assign(link, { step: data.step, awaited: null });
  }
  return () => {
    removeEventListener("popstate", link.onVisit);
    links.delete(parentElement);
  };
}

function watchHistory() {
  const link = { path: location.pathname };
  link.onVisit = ({ state }) => {
    if (location.pathname !== link.path) return;
    link.awaited = String(Math.random());
    link.send({ id: link.awaited, step: state?.step ?? "", query: location.search.slice(1) });
  };
  addEventListener("popstate", link.onVisit);
  return link;
}
