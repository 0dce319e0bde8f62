import { deviceRow } from "./device_row.js";
import { button, html, panel } from "./dom.js";
import { revealed } from "./store.js";

function searchedText({ name, type, tags, signals }) {
  return [name, type, ...tags, ...signals.map(({ address }) => address)].join(" ").toLowerCase();
}

export function devicePanel({ devices }) {
  const rows = devices.toSorted((a, b) => Boolean(a.unavailable) - Boolean(b.unavailable))
    .map((device) => ({ ...deviceRow(device), name: device.name, text: searchedText(device) }));
  const count = html("span", { class: "faint", role: "status" });
  const search = html("input", { type: "search", placeholder: "Search  /", "aria-label": "Search devices" });
  const showAll = button("Show all", () => searchFor(search.value = ""), { class: "quiet" });

  function showOnly(isWanted) {
    for (const row of rows) row.element.hidden = !isWanted(row);
    const shown = rows.filter(isWanted).length;
    count.textContent = shown < rows.length ? `${shown} of ${rows.length}` : String(shown);
    showAll.hidden = shown === rows.length;
  }
  function searchFor(query) {
    const words = query.toLowerCase().split(/\s+/);
    showOnly(({ text }) => words.every((word) => text.includes(word)));
  }

  search.addEventListener("input", () => searchFor(search.value));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target.matches("input, textarea, select")) return;
    event.preventDefault();
    search.focus();
  });
  revealed.watch((names) => {
    search.value = "";
    showOnly(({ name }) => names.length === 1 || names.includes(name));
    const row = rows.find(({ name }) => name === names[0]);
    if (names.length === 1) row.setOpen(true);
    row.focus();
    row.element.scrollIntoView({ block: "nearest" });
  });
  searchFor("");
  const list = html("ul", { class: "device-list" }, rows.map(({ element }) => element));
  return panel("Devices", [count, showAll, search], list);
}
