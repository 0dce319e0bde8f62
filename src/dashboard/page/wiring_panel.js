import { html, panel, svg } from "./dom.js";
import { counted } from "./format.js";
import { revealed } from "./store.js";
import { layOut, wiringGraph } from "./wiring_layout.js";

const MOST_BOXES = 300;
const [WIDTH, HEIGHT, COLUMN, ROW, MARGIN] = [116, 38, 176, 48, 18];

const xOf = ({ column }) => column * COLUMN + WIDTH / 2;
const yOf = ({ row }) => row * ROW;
const shortened = (text, most) => text.length > most ? `${text.slice(0, most - 1)}…` : text;

function pathOf({ from, to, stops }) {
  if (!stops) {
    const below = Math.max(yOf(from), yOf(to)) + HEIGHT / 2 + MARGIN + 8;
    const [start, end] = [xOf(from) + 16, xOf(to) - 16];
    return `M${start} ${yOf(from) + HEIGHT / 2}C${start} ${below} ${end} ${below} ${end} ${yOf(to) + HEIGHT / 2}`;
  }
  const legs = stops.slice(1).map((stop, index) => {
    const [start, end] = [xOf(stops[index]) + WIDTH / 2, xOf(stop) - WIDTH / 2];
    const middle = (start + end) / 2 - 3;
    return `H${start}C${middle} ${yOf(stops[index])} ${middle} ${yOf(stop)} ${end - 6} ${yOf(stop)}H${end}`;
  });
  return `M${xOf(from)} ${yOf(from)}${legs.join("")}`;
}

function describeWires(wires) {
  const lines = wires.slice(0, 12).map(({ from, to }) => `${from.device}.${from.port} → ${to.device}.${to.port}`);
  return [...lines, ...wires.length > lines.length ? ["…"] : []].join("\n");
}

function drawBox(box, links) {
  const { devices, devices: [{ name, type }] } = box;
  const title = devices.length > 1 ? counted(devices.length, "device") : name;
  const own = links.filter(({ from, to }) => from === box || to === box);
  const light = (on) => () => own.forEach(({ element }) => element.classList.toggle("lit", on));
  const reveal = () => revealed.set(devices.map(({ name }) => name));
  function onkeydown(event) {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    reveal();
  }
  const lighting = { onpointerenter: light(true), onpointerleave: light(false) };
  const role = { role: "button", tabindex: 0, "aria-label": `Show ${title}`, onclick: reveal, onkeydown };
  return svg(
    "g",
    { class: "node", transform: `translate(${xOf(box)} ${yOf(box)})`, ...lighting, ...role },
    svg("title", {}, `${title}\n${describeWires(own.flatMap(({ wires }) => wires))}`),
    svg("rect", { x: -WIDTH / 2, y: -HEIGHT / 2, width: WIDTH, height: HEIGHT, rx: 7 }),
    svg("text", { y: -2 }, shortened(title, 14)),
    svg("text", { y: 12 }, shortened(type, 18)),
  );
}

function diagram(graph) {
  const { boxes, links } = graph;
  const { columns, rows } = layOut(graph);
  const width = (columns - 1) * COLUMN + WIDTH + 4;
  const height = rows * ROW + (links.every(({ stops }) => stops) ? 0 : MARGIN);
  const arrow = { id: "arrow", refX: 5, refY: 2.5, markerWidth: 5, markerHeight: 5, orient: "auto" };
  for (const link of links) {
    const title = svg("title", {}, describeWires(link.wires));
    link.element = svg("path", { class: "wire", d: pathOf(link), "marker-end": "url(#arrow)" }, title);
  }
  const drawing = svg(
    "svg",
    { viewBox: `-2 0 ${width} ${height}`, role: "group", "aria-label": "Wiring diagram" },
    svg("marker", arrow, svg("path", { d: "M0 0L5 2.5L0 5z" })),
    links.map(({ element }) => element),
    boxes.map((box) => drawBox(box, links)),
  );
  // It shrinks a little to fit, and then scrolls.
  Object.assign(drawing.style, { maxWidth: `${width}px`, minWidth: `${0.75 * width}px` });
  return html("div", { class: "diagram" }, drawing);
}

export function wiringPanel(system) {
  const { boxes, links } = wiringGraph(system);
  const shown = {
    boxes: boxes.slice(0, MOST_BOXES),
    links: links.filter(({ from, to }) => Math.max(from.index, to.index) < MOST_BOXES),
  };
  const cut = boxes.length > MOST_BOXES ? `; the first ${MOST_BOXES} of ${boxes.length} devices are drawn` : "";
  const summary = html("span", { class: "note" }, counted(system.wires.length, "wire") + cut);
  return panel("Wiring", summary, boxes.length > 0 && diagram(shown));
}
