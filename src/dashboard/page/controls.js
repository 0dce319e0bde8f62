// Each control takes `{ label, name, schema, value, choices, send, revert }`: `value` and `choices` are cells, and
// `send` writes a value and tells whether it was taken.
import { button, html, option } from "./dom.js";
import { fromFieldText, toFieldText } from "./field_text.js";
import { choicesOf, kindOf } from "./kinds.js";

/** Long enough for the written value to come back. */
const SETTLE_MS = 700;

/** Ends by showing the live value, which a refused write, or a signal that only takes commands, has left as it was. */
async function settle(sending, show) {
  setTimeout(show, await sending ? SETTLE_MS : 0);
}

function command({ label, name, send }) {
  const words = name.replaceAll("_", " ");
  return button(words.charAt(0).toUpperCase() + words.slice(1), () => send(true), { "aria-label": label });
}

function toggle({ label, value, send }) {
  const input = html("input", { type: "checkbox", role: "switch", "aria-label": label });
  const show = () => input.checked = Boolean(value.value);
  input.addEventListener("change", () => settle(send(input.checked), show));
  value.watch(show);
  return input;
}

function choice({ label, schema, value, choices, send }) {
  const select = html("select", { "aria-label": label });
  let offered = [];
  function show() {
    const listed = (Array.isArray(choices?.value) ? choices.value : choicesOf(schema)) ?? [];
    offered = listed.includes(value.value) ? listed : [value.value, ...listed];
    select.replaceChildren(...offered.map((each) => option(toFieldText(each) || "–")));
    select.selectedIndex = offered.indexOf(value.value);
  }
  select.addEventListener("change", () => settle(send(offered[select.selectedIndex]), show));
  choices?.watch(show);
  value.watch(show);
  return select;
}

/** It follows the live value, except while someone is typing in it. */
function text({ label, schema, value, send, revert }) {
  const input = html("input", { type: "text", "aria-label": label, autocomplete: "off", spellcheck: "false" });
  let edited = false;
  const show = () => edited || document.activeElement === input || (input.value = toFieldText(value.value));
  async function onsubmit(event) {
    event.preventDefault();
    const sent = input.value;
    const taken = await send(fromFieldText(sent, schema));
    input.setAttribute("aria-invalid", String(!taken));
    edited = !taken || input.value !== sent;
  }
  input.addEventListener("input", () => edited = true);
  input.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    edited = false;
    input.value = toFieldText(value.value);
    input.removeAttribute("aria-invalid");
    revert();
  });
  input.addEventListener("blur", show);
  value.watch(show);
  return html("form", { class: "control", onsubmit }, input, html("button", { "aria-label": `Set ${label}` }, "Set"));
}

/** A number that may also be given as true or false, such as a shutter's opening. */
function level(options) {
  return options.brief ? toggle(options) : text(options);
}

const CONTROLS = { command, switch: toggle, choice, level };

export function control(options) {
  const element = (CONTROLS[kindOf(options.schema)] ?? text)(options);
  return element.matches(".control") ? element : html("div", { class: "control" }, element);
}
