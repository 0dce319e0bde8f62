import { html } from "./dom.js";
import { theme } from "./store.js";

/**
 * A canvas that stays sharp and redraws itself when its size or the colours change. A drawing is a function of
 * `{ context, width, height, colour }`; it may give back a function that says what lies under the pointer.
 */
export function plot(label) {
  const canvas = html("canvas", { role: "img", "aria-label": label });
  const [readout, notice] = [html("figcaption"), html("p")];
  const element = html("figure", { class: "plot" }, canvas, readout, notice);
  let [drawing, describe, pointer, scheduled] = [];

  /** A canvas cannot read the theme's variables, so an element resolves them. */
  function colour(name) {
    canvas.style.color = `var(--${name})`;
    return getComputedStyle(canvas).color;
  }
  function showReadout() {
    readout.textContent = pointer && describe?.(...pointer) || "";
  }
  function paint() {
    scheduled = false;
    const { clientWidth: width, clientHeight: height } = element;
    [canvas.width, canvas.height] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = `11px ${getComputedStyle(element).fontFamily}`;
    context.textBaseline = "middle";
    describe = width > 0 ? drawing?.({ context, width, height, colour }) : undefined;
    showReadout();
  }
  function repaint() {
    scheduled ||= requestAnimationFrame(paint);
  }
  function set(nextDrawing, text) {
    drawing = nextDrawing;
    notice.textContent = text;
    notice.hidden = text === "";
    repaint();
  }

  for (const type of ["pointermove", "pointerleave"]) {
    canvas.addEventListener(type, ({ offsetX, offsetY }) => {
      pointer = type === "pointermove" && [offsetX, offsetY];
      showReadout();
    });
  }
  new ResizeObserver(repaint).observe(element);
  theme.watch(repaint);
  return { element, draw: (nextDrawing) => set(nextDrawing, ""), say: (text) => set(undefined, text) };
}
