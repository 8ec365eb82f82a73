// A reload ends the session and drops its upload, so the browser asks first, on every page.

const ask = (event) => event.preventDefault();

export default function ({ data: hasUpload }) {
  if (hasUpload) window.addEventListener("beforeunload", ask);
  else window.removeEventListener("beforeunload", ask);
}
