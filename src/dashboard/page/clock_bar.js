import { call } from "./api.js";
import { button, html, option, setText } from "./dom.js";
import { formatNumber, formatTime } from "./format.js";
import { refusalNote } from "./refusal.js";
import { status } from "./store.js";

const SPEEDS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 100, 1000];
const STEPS = ["1 ms", "100 ms", "1 s", "1 min"];

function gauge(kind, label, value) {
  return html("div", { class: `gauge ${kind}` }, html("small", {}, label), value);
}

/** The time and the speed, with their controls. */
export function clockBar() {
  const note = refusalNote();
  const change = (body) => note.attempt(() => call("PUT", "clock", body));
  const [time, reached] = [html("b", { id: "time" }), html("b")];
  const pause = button("Pause", () => change({ paused: !status.value?.paused }), { class: "primary" });
  const stride = html("select", { "aria-label": "Step size" }, option("", "event"), STEPS.map((by) => option(by)));
  const step = button("Step", () => note.attempt(() => call("POST", "clock/step", { by: stride.value || undefined })));
  const speed = html("select", { onchange: () => change({ speed: Number(speed.value) || "max" }) });

  const saved = html("small", { class: "faint", role: "status" });
  const checkpoint = button("Checkpoint", () =>
    note.attempt(async () => {
      const { file } = await call("POST", "checkpoints");
      setText(saved, `Saved ${file.split(/[\\/]/).at(-1)}`);
    }));

  let shownSpeed;
  status.watch((clock) => {
    setText(time, formatTime(clock.time));
    const measured = clock.speed_reached === null ? "–" : `${formatNumber(clock.speed_reached, 3)}×`;
    setText(reached, clock.paused ? "paused" : measured);
    setText(pause, clock.paused ? "Resume" : "Pause");
    if (clock.speed === shownSpeed) return;
    shownSpeed = clock.speed;
    const speeds = [...new Set([...SPEEDS, clock.speed])].filter(Number.isFinite).sort((a, b) => a - b);
    speed.replaceChildren(...speeds.map((each) => option(each, `${each}×`)), option("max"));
    speed.value = clock.speed;
  });
  return [
    gauge("time", "Virtual time", time),
    gauge("reached", "Speed reached", reached),
    html("label", { class: "row" }, html("span", { class: "faint" }, "Speed"), speed),
    html("div", { class: "row" }, pause, step, stride, checkpoint, saved, note.element),
  ];
}
