import { call } from "./api.js";
import { button, field, html, option, panel } from "./dom.js";
import { fromFieldText } from "./field_text.js";
import { formatTime, formatValue } from "./format.js";
import { suggestions } from "./picker.js";
import { refusalNote } from "./refusal.js";
import { entries } from "./status_panels.js";

/** Each kind in words, with the one further key that it takes and an example of that. */
const KINDS = {
  stall: { words: "Stall a motor" },
  beam_loss: { words: "Lose the beam" },
  freeze: { words: "Freeze a signal" },
  force: { words: "Force a signal", key: "value", label: "To read" },
  drop_frames: { words: "Drop frames", key: "every", label: "One in", example: "1" },
  late: { words: "Answer late", key: "delay", label: "By", example: "500 ms" },
  silent: { words: "Go silent" },
  disconnect: { words: "Disconnect" },
};

function targetsOf(kind, { devices, signals, wires }) {
  if (kind === "freeze" || kind === "force") {
    const leads = devices.flatMap(({ main }) => main ?? []);
    return [...new Set([...leads, ...signals.map(({ address }) => address)])];
  }
  const fed = new Set(wires.map(({ to }) => to.device));
  // A beam comes from a device that reads nothing, and is neither a motor nor a detector.
  const suffers = ({ name, main, trigger, faults = [] }) =>
    kind === "beam_loss" ? main && !fed.has(name) && !trigger && !faults.includes("stall") : faults.includes(kind);
  return devices.filter(suffers).map(({ name }) => name);
}

function faultForm(system, onInjected) {
  const offered = Object.entries(KINDS).filter(([kind]) => targetsOf(kind, system).length > 0);
  const kind = html("select", { onchange: fit }, offered.map(([kind, { words }]) => option(kind, words)));
  const names = suggestions([]);
  const target = field("Target", "", { list: names.id });
  const lasting = field("For", "", { placeholder: "until cleared" });
  const [extra, note] = [html("div"), refusalNote()];
  let further;

  function fit() {
    const { key, label, example } = KINDS[kind.value];
    const targets = targetsOf(kind.value, system);
    names.replaceChildren(...targets.map((name) => option(name, "")));
    // A field that holds text is offered only the names that match it.
    target.input.value = targets.length === 1 ? targets[0] : "";
    target.input.placeholder = `${targets[0]}, …`;
    further = key && field(label, example);
    extra.replaceChildren(further?.element ?? "");
    note.clear();
  }
  function fault() {
    const { key } = KINDS[kind.value];
    const name = target.input.value.trim();
    const main = system.devices.find((device) => device.name === name)?.main;
    const schema = key === "value" ? system.signals.find(({ address }) => address === (main ?? name))?.schema : {};
    const more = key && { [key]: fromFieldText(further.input.value, schema) ?? undefined };
    return { kind: kind.value, target: name, for: lasting.read(), ...more };
  }
  async function onsubmit(event) {
    event.preventDefault();
    if (await note.attempt(() => call("POST", "faults", fault()))) onInjected();
  }

  fit();
  return html(
    "form",
    { class: "form fault-form", "aria-label": "New fault", hidden: true, onsubmit },
    html("label", { class: "field" }, "Kind", kind),
    target.element,
    names,
    lasting.element,
    html("div", { class: "row" }, extra, html("button", { class: "primary end" }, "Inject")),
    note.element,
  );
}

function detailOf({ kind, value, every, delay }) {
  if (kind === "force") return ` = ${formatValue(value)}`;
  return every > 1 ? `, one in ${every}` : delay ? ` by ${formatValue(delay)} s` : "";
}

function whenOf({ state, since, at, for: lasting }) {
  if (state === "pending") return at ? `at ${formatTime(at * 1e9)}` : "";
  return lasting ? `until ${formatTime(since + lasting * 1e9)}` : `since ${formatTime(since)}`;
}

/** What is wrong on purpose, and a form for more. */
export function faultPanel(system) {
  if (system.signals.length === 0) return "";
  const note = refusalNote();
  const opener = button("New fault", () => setFormOpen(form.hidden), { class: "end", "aria-expanded": "false" });
  const form = faultForm(system, () => {
    setFormOpen(false);
    opener.focus();
  });
  function setFormOpen(open) {
    form.hidden = !open;
    opener.ariaExpanded = String(open);
  }
  async function clear(id) {
    if (await note.attempt(() => call("DELETE", `faults/${id}`))) opener.focus();
  }
  const parts = (fault) => {
    const { id, kind, target, state } = fault;
    return [
      html("span", { class: "badge", "data-state": state }, kind.replace("_", " ")),
      html("span", {}, target + detailOf(fault)),
      html("span", { class: "faint end" }, whenOf(fault)),
      button("Clear", () => clear(id), { class: "quiet", "aria-label": `Clear ${kind} of ${target}` }),
    ];
  };
  return panel("Faults", opener, form, entries("faults", parts), note.element);
}
