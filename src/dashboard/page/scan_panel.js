import { call } from "./api.js";
import { button, html, option, panel, setText } from "./dom.js";
import { counted } from "./format.js";
import { plot } from "./plot.js";
import { refresher } from "./refresher.js";
import { refusalNote } from "./refusal.js";
import { scanDrawing } from "./scan_drawing.js";
import { scanForm } from "./scan_form.js";
import { status } from "./store.js";

const isUnderWay = ({ state }) => state === "running" || state === "paused";

function downloads({ id, files }) {
  return Object.entries(files ?? {})
    .map(([kind, path]) => html("a", { href: `api/scans/${id}/${kind}`, download: true }, path.split(/[\\/]/).pop()));
}

/** The latest scan or an earlier one, and the form for the next. */
export function scanPanel(system) {
  const [view, note] = [plot("The scan's reading"), refusalNote()];
  const history = html("select", { "aria-label": "Scan on show", hidden: true, onchange: show });
  const [state, points] = [html("span", { class: "badge", role: "status" }), html("span", { class: "note" })];
  const [bar, files] = [html("progress", { "aria-label": "Scan progress" }), html("span", { class: "row note" })];
  const reason = html("p", { class: "note" });
  const act = (action) => note.attempt(() => call("POST", `scans/${shown().id}/${action}`));
  const pause = button("", () => act(shown().state === "paused" ? "resume" : "pause"));
  const abort = button("Abort", () => act("abort"), { "aria-label": "Abort scan" });
  const progress = html("div", { class: "row", hidden: true }, bar, points, files, pause, abort, note.element);
  const opener = button("New scan", () => setFormOpen(form.hidden), { class: "end" });
  const form = scanForm(system, () => {
    setFormOpen(false);
    opener.focus();
  });
  let [scans, listed, drawn, linked] = [[]];

  function setFormOpen(open) {
    form.hidden = !open;
    opener.ariaExpanded = String(open);
  }
  function shown() {
    const latest = status.value.scan;
    return scans.find(({ id }) => String(id) === history.value && id !== latest.id) ?? latest;
  }
  const redraw = refresher(async () => {
    const { id, points, state } = shown();
    if (drawn === `${id} ${points} ${state}`) return;
    try {
      const preview = await call("GET", `scans/${id}/preview`);
      if (preview?.points > 0) view.draw(scanDrawing(preview));
      else view.say(points > 0 ? "This scan has no number to plot." : "No point yet.");
      drawn = `${id} ${points} ${state}`;
    } catch (error) {
      view.say(error.message);
    }
  }, 150);
  const relist = refresher(() =>
    note.attempt(async () => {
      scans = await call("GET", "scans");
      history.replaceChildren(...scans.toReversed().map(({ id, title }) => option(id, `${id}. ${title}`)));
      history.hidden = false;
      listed = scans.at(-1).id;
      show();
    }), 150);

  function show() {
    const scan = shown();
    setText(state, state.dataset.state = scan.state);
    [bar.max, bar.value] = [scan.total, scan.points];
    setText(points, `${scan.points.toLocaleString("en")} of ${counted(scan.total, "point")}`);
    setText(pause, scan.state === "paused" ? "Resume scan" : "Pause scan");
    setText(reason, scan.state === "failed" ? scan.reason : "");
    [progress.hidden, reason.hidden] = [false, scan.state !== "failed"];
    pause.hidden = abort.hidden = !isUnderWay(scan);
    const offered = isUnderWay(scan) ? 0 : scan.id;
    if (offered !== linked) files.replaceChildren(...offered ? downloads(scan) : []);
    linked = offered;
    redraw();
  }

  // A scan from elsewhere takes the place of a form that nobody is using.
  let touched = false;
  for (const part of [form, opener]) {
    for (const type of ["focusin", "click"]) {
      part.addEventListener(type, () => touched = true);
    }
  }
  view.say("A scan's curve or map appears here.");
  setFormOpen(!status.value.scan);
  reason.hidden = true;
  status.watch(({ scan }) => {
    if (!scan) return;
    if (scan.id !== listed) relist();
    if (!touched) setFormOpen(false);
    show();
  });
  return panel("Scan", [history, state, opener], form, progress, reason, view.element);
}
