import { request } from "./api.js";
import { COLOUR_MAPS } from "./colour_maps.js";
import { button, html, option, panel } from "./dom.js";
import { kindOf } from "./kinds.js";
import { lineDrawing } from "./line_drawing.js";
import { mapDrawing } from "./map_drawing.js";
import { plot } from "./plot.js";
import { refresher } from "./refresher.js";
import { pictured, status } from "./store.js";

/** The most pixels to ask for along a side. */
const SIZE = 512;

/** Undefined if it is still the frame that `tag` names; null if there is none. */
async function fetchFrame(address, tag) {
  const response = await request(`frames/${encodeURIComponent(address)}?size=${SIZE}`, {
    headers: tag && { "if-none-match": tag },
  });
  const values = new Float32Array(await response.arrayBuffer());
  if (response.status === 304) return undefined;
  if (values.length === 0) return null;
  const [shape, full] = ["frame-shape", "frame-full-shape"].map((name) =>
    response.headers.get(name).split(",").map(Number)
  );
  return { address, tag: response.headers.get("etag"), shape, full, values };
}

function waveformDrawing({ values, full: [length] }, log) {
  return lineDrawing({
    xs: Array.from(values.keys(), (index) => index * Math.ceil(length / SIZE)),
    ys: log ? values.map(Math.log10) : values,
    x: { title: "index", ends: [0, length - 1] },
    y: { title: log ? "log₁₀" : "" },
  });
}

function imageDrawing({ values, shape, full }, log, colourMap) {
  const sides = shape.length === 3 ? full.slice(0, 2) : full;
  const [rows, columns] = [sides.slice(0, -1).reduce((a, b) => a * b), sides.at(-1)];
  const x = { title: `${columns} × ${rows} pixels`, cells: shape[1], ends: [-0.5, columns - 0.5] };
  const y = { title: "", cells: shape[0], ends: [-0.5, rows - 0.5] };
  return mapDrawing({ values, x, y, aspect: columns / rows, colourMap, log, clip: true });
}

/** Any signal that is a frame. Frames are asked for only while the panel is in sight. */
export function cameraPanel({ signals }) {
  const frames = signals.filter(({ schema }) => kindOf(schema) === "frame");
  if (frames.length === 0) return undefined;
  const view = plot("The frame");
  const source = html("select", { "aria-label": "Frame" }, frames.map(({ address }) => option(address)));
  const colours = html(
    "select",
    { "aria-label": "Colour map", onchange: draw },
    COLOUR_MAPS.map((name) => option(name)),
  );
  const log = button("Log", flipLog, { "aria-pressed": "false", "aria-label": "Log scale" });
  const element = panel("Camera", html("div", { class: "row end" }, source, colours, log), view.element);
  let [frame, inSight] = [null, false];

  function flipLog() {
    log.ariaPressed = String(log.ariaPressed !== "true");
    draw();
  }
  function draw() {
    if (!frame) return view.say("No frame yet.");
    view.draw(
      (frame.shape.length > 1 ? imageDrawing : waveformDrawing)(frame, log.ariaPressed === "true", colours.value),
    );
  }
  const refresh = refresher(async () => {
    if (!inSight && frame) return;
    try {
      const fetched = await fetchFrame(source.value, frame?.address === source.value ? frame.tag : undefined);
      if (fetched === undefined) return;
      frame = fetched;
      draw();
    } catch (error) {
      frame = null;
      view.say(error.message);
    }
  }, 100);

  // A preview follows the motors without any exposure being taken.
  source.value = (frames.find(({ name }) => name === "preview") ?? frames[0]).address;
  source.addEventListener("change", refresh);
  pictured.watch((address) => {
    source.value = address;
    element.scrollIntoView({ block: "nearest" });
    refresh();
  });
  new IntersectionObserver((entries) => {
    inSight = entries.at(-1).isIntersecting;
    refresh();
  }).observe(element);
  let seen;
  status.watch(({ updates, time }) => {
    const moment = `${updates} ${Math.floor(time / 1e9)}`;
    if (moment !== seen || !frame) refresh();
    seen = moment;
  });
  return element;
}
