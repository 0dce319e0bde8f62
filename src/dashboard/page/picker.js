import { button, html, option } from "./dom.js";

let lists = 0;

/** Offers `names` as someone types in any field whose `list` is the id of this. */
export function suggestions(names) {
  return html("datalist", { id: `suggestions-${++lists}` }, names.map((name) => option(name, "")));
}

/** Edits the list of names in the cell `chosen`: a field that adds one, and a chip for each that takes it away. */
export function picker(label, names, chosen) {
  const list = suggestions(names);
  const input = html("input", { list: list.id, placeholder: `${label}…`, "aria-label": label, autocomplete: "off" });
  const element = html("div", { class: "row picker" }, input, list);
  const without = (name) => chosen.value.filter((other) => other !== name);
  function add() {
    const name = names.includes(input.value) ? input.value : input.value.trim();
    const known = names.includes(name);
    input.setAttribute("aria-invalid", String(!known && name !== ""));
    if (!known) return;
    input.value = "";
    chosen.set([...without(name), name]);
  }
  input.addEventListener("change", add);
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    add();
  });
  chosen.watch((picked) => {
    for (const chip of element.querySelectorAll(".chip")) chip.remove();
    input.before(...picked.map((name) => {
      const remove = () => chosen.set(without(name));
      return button(`${name} ×`, remove, { class: "chip", "aria-label": `Remove ${name}` });
    }));
  });
  return { element, typed: () => input.value.trim() };
}
