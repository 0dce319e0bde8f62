import { html, panel } from "./dom.js";
import { counted, formatTime } from "./format.js";
import { status } from "./store.js";

const faint = (text, more = "") => html("span", { class: `faint ${more}` }, text);

/** A line for each entry of one list in the status. */
export function entries(key, partsOf) {
  const list = html("ul", { class: "entries" });
  let shown;
  status.watch(({ [key]: all }) => {
    if (JSON.stringify(all) === shown) return;
    shown = JSON.stringify(all);
    list.replaceChildren(
      ...(all.length > 0 ? all.map(partsOf) : [faint("None.")]).map((parts) => html("li", {}, parts)),
    );
  });
  return list;
}

export function errorPanel() {
  const parts = ({ time, message, count }) => [
    faint(formatTime(time)),
    html("span", {}, message),
    count > 1 && faint(`${count} times`, "end"),
  ];
  return panel("Recent errors", [], entries("errors", parts));
}

export function listenerPanel() {
  const parts = ({ protocol, address, device, clients }) => [
    faint(protocol),
    html("span", {}, device ? `${device} on ${address}` : address),
    faint(counted(clients, "client"), "end"),
  ];
  const api = html("a", { class: "note end", href: "api/openapi.json" }, "OpenAPI");
  return panel("Listeners", api, entries("listeners", parts));
}

export function programPanel() {
  const parts = ({ name, state, pid, code }) => [
    html("span", {}, name),
    faint(code === undefined ? pid && `process ${pid}` || "started by hand" : `exit code ${code}`),
    html("span", { class: "end" }, state),
  ];
  const element = panel("Programs", [], entries("programs", parts));
  status.watch(({ programs }) => element.hidden = programs.length === 0);
  return element;
}
