import { call } from "./api.js";
import { button, field, html } from "./dom.js";
import { fromFieldText, toFieldText } from "./field_text.js";
import { isChartable } from "./kinds.js";
import { picker, suggestions } from "./picker.js";
import { refusalNote } from "./refusal.js";
import { moversOf } from "./roles.js";
import { Cell, rangeOf } from "./store.js";

/** With more detectors than this, the form leaves the choice to their `readout`. */
const MOST_PRESELECTED = 4;

function flag(label) {
  const input = html("input", { type: "checkbox" });
  return { element: html("label", { class: "row" }, input, label), read: () => input.checked || undefined };
}

function axisRow(device, list, remove) {
  const [low, high] = (device && rangeOf(device.move).value?.limits)?.map(toFieldText) ?? ["-1", "1"];
  const name = field("Axis", device?.name, { list });
  const [from, to, points] = [field("From", low), field("To", high), field("Points", "21")];
  const drop = button("×", remove, { class: "quiet", "aria-label": "Remove the axis" });
  return {
    element: html("div", { class: "axis" }, [name, from, to, points].map(({ element }) => element), drop),
    read: () => [name.input.value, { from: from.read(), to: to.read(), points: points.read() }],
  };
}

const namesPath = (key) => !["title", "read", "exposure", "set"].includes(key);

function furtherKeys(text) {
  const keys = fromFieldText(text) ?? {};
  if (keys.constructor !== Object) throw new Error('Further keys must be a JSON object, such as {"title": "edge"}.');
  return keys;
}

/** Asks for a scan, and starts it. */
export function scanForm(system, onStarted) {
  const { devices, signals } = system;

  const movers = moversOf(system);
  const settable = signals.filter((signal) => signal.writable && isChartable(signal));
  const namesOf = (...lists) => lists.flat().map(({ address, name }) => address ?? name);
  const axisNames = suggestions(namesOf(movers, settable));
  const read = new Cell();
  const detectors = devices.filter(({ trigger }) => trigger);
  read.set(detectors.length <= MOST_PRESELECTED ? namesOf(detectors) : []);
  const readings = picker("Add a reading", namesOf(devices.filter(({ main }) => main), signals), read);
  const [count, exposure] = [field("Count", "10"), field("Exposure", "", { placeholder: "as set" })];
  const [snake, fly] = [flag("Snake"), flag("Fly")];
  const further = html("textarea", { rows: 2, "aria-label": "Further keys", placeholder: '{"title": "edge"}' });
  const [axisList, note] = [html("div", { class: "axes" }), refusalNote()];
  let axes = [];

  function setAxes(rows) {
    axes = rows;
    axisList.replaceChildren(...axes.map(({ element }) => element));
    count.element.hidden = axes.length > 0;
    fly.element.hidden = axes.length === 0;
    snake.element.hidden = axes.length < 2;
  }
  function addAxis() {
    const unused = movers.find(({ name }) => !axes.some((axis) => axis.read()[0] === name));
    const row = axisRow(unused, axisNames.id, () => setAxes(axes.filter((other) => other !== row)));
    setAxes([...axes, row]);
  }
  function scan() {
    const path = Object.fromEntries(axes.map((axis) => axis.read()));
    if (Object.keys(path).length < axes.length) throw new Error("Each axis may appear only once.");
    const shown = (part) => part.element.hidden ? undefined : part.read();
    const keys = furtherKeys(further.value);
    const given = axes.length > 0 ? { axes: path } : Object.keys(keys).some(namesPath) ? {} : { count: count.read() };
    const names = [...read.value, readings.typed()].filter(Boolean);
    return { ...given, snake: shown(snake), fly: shown(fly), read: names, exposure: exposure.read(), ...keys };
  }
  async function onsubmit(event) {
    event.preventDefault();
    if (await note.attempt(() => call("POST", "scans", scan()))) onStarted();
  }

  if (movers.length > 0) addAxis();
  else setAxes([]);
  return html(
    "form",
    { class: "form scan-form", "aria-label": "New scan", onsubmit },
    axisList,
    axisNames,
    html(
      "div",
      { class: "field" },
      read.value.length > 0 ? "Read" : "Read (by default, the monitored devices)",
      readings.element,
    ),
    html("details", {}, html("summary", {}, "Further keys, as JSON"), further),
    html(
      "div",
      { class: "row" },
      [count, exposure, snake, fly].map(({ element }) => element),
      button("Add an axis", addAxis, { class: "end" }),
      html("button", { class: "primary" }, "Start scan"),
    ),
    note.element,
  );
}
