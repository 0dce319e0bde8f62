import { html, option, panel } from "./dom.js";
import { withUnits } from "./format.js";
import { isChartable } from "./kinds.js";
import { lineDrawing } from "./line_drawing.js";
import { picker } from "./picker.js";
import { plot } from "./plot.js";
import { leadOf, moversOf } from "./roles.js";
import { charted, rangeOf, sampleTime, valueOf } from "./store.js";

/** Samples, which come ten to a second whatever the speed of the simulation. */
const WINDOWS = [300, 1200, 6000];
const MOST_SAMPLES = WINDOWS.at(-1);
const COLOURS = 4;

/** One signal against virtual time. */
class Lane {
  #times = [];
  #values = [];

  constructor(address) {
    this.address = address;
    this.view = plot(`${address} against time`);
  }

  record(seconds) {
    const { value } = valueOf(this.address);
    const number = typeof value === "number" || typeof value === "boolean" ? Number(value) : NaN;
    if (seconds === this.#times.at(-1) && Object.is(number, this.#values.at(-1))) return;
    this.#values.push(number);
    if (this.#times.push(seconds) > MOST_SAMPLES) [this.#times, this.#values].forEach((list) => list.shift());
  }

  get times() {
    return this.#times;
  }

  draw(ends, colour) {
    const first = this.#times.findIndex((time) => time >= ends[0]);
    const y = { title: withUnits({ name: this.address, units: rangeOf(this.address).value?.units }), colour };
    const [xs, ys] = [this.#times.slice(first), this.#values.slice(first)];
    this.view.draw(lineDrawing({ xs, ys, x: { title: "virtual time (s)", ends }, y }));
  }
}

function firstChoice(system) {
  return [...moversOf(system), ...system.devices].map(leadOf).find((lead) => lead && isChartable(lead));
}

export function stripChartPanel(system) {
  const addresses = system.signals.filter(isChartable).map(({ address }) => address);
  const span = html(
    "select",
    { class: "end", "aria-label": "History" },
    WINDOWS.map((size) => option(size, `${size} samples`)),
  );
  const stack = html("div");
  const hint = html("p", { class: "note" }, "Add a signal to follow it in time.");
  let lanes = [];

  function update() {
    const now = sampleTime.value / 1e9;
    for (const lane of lanes) lane.record(now);
    const start = Math.min(...lanes.map(({ times }) => times.at(-span.value) ?? times[0]));
    const ends = [start, now > start ? now : start + 1];
    lanes.forEach((lane, index) => lane.draw(ends, `series-${index % COLOURS}`));
  }

  charted.set([firstChoice(system)?.address ?? []].flat());
  charted.watch((chosen) => {
    lanes = chosen.map((address) => lanes.find((lane) => lane.address === address) ?? new Lane(address));
    stack.replaceChildren(...lanes.length > 0 ? lanes.map(({ view }) => view.element) : [hint]);
    update();
  });
  span.addEventListener("change", update);
  sampleTime.watch(update);
  return panel("Strip chart", [picker("Add a signal", addresses, charted).element, span], stack);
}
