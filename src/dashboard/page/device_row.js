import { button, html, setText } from "./dom.js";
import { kindOf } from "./kinds.js";
import { refusalNote } from "./refusal.js";
import { leadOf, quickSignals } from "./roles.js";
import { reading, signalControl, signalRow } from "./signal_views.js";
import { alarmOf, valueOf } from "./store.js";

/** A device's state is what its chief enumeration and its flags say: "ready", "moving". */
function stateBadges({ signals }, lead) {
  const readings = signals.filter((signal) => !signal.writable && signal.origin !== "setting" && signal !== lead);
  const enumerations = readings.filter(({ schema }) => schema.enum);
  const chief = enumerations.find(({ name }) => name === "state") ?? enumerations[0] ?? [];
  return [chief, readings.filter(({ schema }) => schema.type === "boolean")].flat().map(({ name, address }) => {
    const badge = html("span", { class: "badge", title: address });
    valueOf(address).watch((value) => setText(badge, value === true ? name : String(value || "")));
    return badge;
  });
}

const SEVERITIES = ["none", "minor", "major", "invalid"];

/** The worst alarm among a device's signals, in a word, since colour alone does not reach everyone. */
function alarmBadge({ signals }) {
  const badge = html("span", { class: "badge" });
  function show() {
    const raised = signals.filter(({ address }) => SEVERITIES.indexOf(alarmOf(address).value) > 0);
    const worst = SEVERITIES.findLast((severity) => raised.some(({ address }) => alarmOf(address).value === severity));
    setText(badge, badge.dataset.state = worst ?? "");
    badge.title = `Alarm on ${raised.map(({ name }) => name).join(", ")}`;
  }
  for (const { address } of signals) alarmOf(address).watch(show);
  return badge;
}

/** Descriptions mark names with backticks. */
function paragraph(text) {
  return html(
    "p",
    { class: "faint" },
    text.split(/`([^`]+)`/).map((part, at) => at % 2 ? html("code", {}, part) : part),
  );
}

function detailsOf({ description, unavailable, tags, signals }, quick) {
  const shownAbove = (signal) => quick.includes(signal) && kindOf(signal.schema) === "command";
  const listsChoices = ({ name }) => signals.some(({ schema, writable }) => writable && schema.choicesFrom === name);
  const about = [
    description,
    unavailable && `Left out: ${unavailable}.`,
    tags.length > 0 && `Tags: ${tags.join(", ")}`,
  ];
  return html(
    "div",
    { class: "details" },
    about.filter(Boolean).map(paragraph),
    signals.filter((signal) => !shownAbove(signal) && !listsChoices(signal)).map(signalRow),
  );
}

/** One line for a device. All its signals are built when it is first opened, so that a long list stays quick. */
export function deviceRow(device) {
  const { name, type, unavailable, read_only, precision } = device;
  const [lead, quick, note] = [leadOf(device), quickSignals(device), refusalNote()];
  // Units tell what a number is; without them, its name has to.
  const about = [type, read_only && "read-only", !lead?.units && lead?.name].filter(Boolean).join(" · ");
  const kind = unavailable ? "not simulated" : about;
  const title = [
    html("span", {}, html("b", { title: name }, name), alarmBadge(device)),
    html("small", {}, kind, stateBadges(device, lead)),
  ];
  const opener = button(title, () => setOpen(opener.ariaExpanded !== "true"), {
    class: "name",
    "aria-expanded": "false",
  });
  const summary = html(
    "div",
    { class: "summary" },
    opener,
    lead ? reading(lead, device.move && precision) : html("span"),
    html("div", { class: "quick" }, quick.map((signal) => signalControl(signal, note, true))),
    note.element,
  );
  const element = html("li", { class: unavailable ? "device unavailable" : "device", "data-device": name }, summary);
  let details;
  function setOpen(open) {
    details ??= element.appendChild(detailsOf(device, quick));
    details.hidden = !open;
    opener.ariaExpanded = String(open);
  }
  return { element, setOpen, focus: () => opener.focus() };
}
