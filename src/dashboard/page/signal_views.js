import { write } from "./api.js";
import { control } from "./controls.js";
import { button, html, icon, setText } from "./dom.js";
import { formatNumber, formatValue } from "./format.js";
import { isChartable, kindOf } from "./kinds.js";
import { refusalNote } from "./refusal.js";
import { alarmOf, Cell, charted, pictured, rangeOf, valueOf } from "./store.js";

/** A signal's live value and units. */
export function reading({ address, schema }, decimals) {
  if (kindOf(schema) === "frame") {
    const show = () => pictured.set(address);
    return html("div", { class: "reading" }, button("View", show, { class: "quiet", "aria-label": `View ${address}` }));
  }
  const [number, units] = [html("span", { "data-signal": address }), html("small")];
  const element = html("div", { class: "reading" }, number, units);
  valueOf(address).watch((value) => setText(number, element.title = formatValue(value, decimals)));
  alarmOf(address).watch((severity) => element.dataset.alarm = severity);
  rangeOf(address).watch((range) => setText(units, range.units ? ` ${range.units}` : ""));
  return element;
}

/** A signal's control. A refusal shows in `note`. */
export function signalControl({ address, device, name, schema }, note, brief = false) {
  return control({
    label: address,
    name,
    schema,
    brief,
    value: valueOf(address),
    choices: schema.choicesFrom && valueOf(`${device}.${schema.choicesFrom}`),
    send: (value) => note.attempt(() => write(address, value)),
    revert: note.clear,
  });
}

function chartButton(address) {
  const others = () => charted.value.filter((other) => other !== address);
  const flip = () => charted.set(charted.value.includes(address) ? others() : [...others(), address]);
  const label = `Chart ${address}`;
  const element = button(icon("M1 10l3.5-6 4 7L13 3"), flip, { class: "quiet", "aria-label": label, title: label });
  charted.watch((addresses) => element.setAttribute("aria-pressed", String(addresses.includes(address))));
  return element;
}

function memberRow({ address, name, origin, schema }, key, value) {
  const note = refusalNote();
  // A model's `params` takes only the keys to change, since some of the rest are derived.
  const others = () => name === "params" && origin === "signal" ? {} : valueOf(address).value;
  const editor = control({
    label: `${address}.${key}`,
    name: key,
    schema: schema.properties?.[key] ?? (schema.additionalProperties || {}),
    value,
    send: (member) => note.attempt(() => write(address, { ...others(), [key]: member })),
    revert: note.clear,
  });
  return html("div", { class: "signal" }, html("span", {}, key), editor, note.element);
}

/** A row for each key of a mapping; one field for the whole while it has none. */
function members(signal, note) {
  const element = html("div", { class: "members" });
  const whole = signalControl(signal, note);
  let [cells, shownKeys] = [new Map()];
  valueOf(signal.address).watch((mapping) => {
    const keys = mapping?.omitted === true ? [] : Object.keys(mapping ?? {});
    if (JSON.stringify(keys) !== shownKeys) {
      shownKeys = JSON.stringify(keys);
      cells = new Map(keys.map((key) => [key, new Cell()]));
      element.replaceChildren(...keys.map((key) => memberRow(signal, key, cells.get(key))));
      whole.hidden = keys.length > 0;
    }
    for (const [key, cell] of cells) cell.set(mapping[key]);
  });
  return [whole, element];
}

/** One signal of a device: its name, and its control or else its value. */
export function signalRow(signal) {
  const { address, name, description, writable, schema } = signal;
  const note = refusalNote();
  const range = html("small", { class: "faint" });
  const label = html("span", { title: description }, name, " ", range);
  if (writable) {
    rangeOf(address).watch(({ units, limits }) =>
      setText(range, [limits?.map((limit) => formatNumber(limit)).join(" to "), units].filter(Boolean).join(" "))
    );
  }
  const editable = () => kindOf(schema) === "mapping" ? members(signal, note) : signalControl(signal, note);
  const chart = isChartable(signal) && chartButton(address);
  alarmOf(address).watch((severity) => label.dataset.alarm = severity);
  return html("div", { class: "signal" }, label, writable ? editable() : reading(signal), chart, note.element);
}
