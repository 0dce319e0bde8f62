import { formatNumber } from "./format.js";

/** The least and the greatest finite value; undefined if there is none. */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : undefined;
}

/** About `count` round values between two ends, each with a label that tells it from its neighbours. */
export function ticks([from, to], count) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const rough = (high - low) / Math.max(2, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * (rough / power < 1.5 ? 1 : rough / power < 3.2 ? 2 : rough / power < 7 ? 5 : 10);
  if (!(step > 0 && step < Infinity)) return [{ value: from, label: formatNumber(from) }];
  const digits = Math.min(15, Math.ceil(Math.log10(Math.max(-low, high) / step)) + 2);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step)
    .map((value) => ({ value, label: formatNumber(value, digits) }));
}

/** The straight line that takes one pair of ends to another. */
export function scale([from, to], [start, end]) {
  return (value) => from === to ? (start + end) / 2 : start + (value - from) / (to - from) * (end - start);
}

export function write(context, text, x, y, align) {
  context.textAlign = align;
  context.fillText(text, x, y);
}

/** Numbers and titles around a box, whose `x` runs from left to right and whose `y` runs upward. */
export function drawAxes({ context, colour }, { left, right, top, bottom }, x, y) {
  const [toX, toY] = [scale(x.ends, [left, right]), scale(y.ends, [bottom, top])];
  const yTicks = ticks(y.ends, Math.max(3, (bottom - top) / 40));
  context.fillStyle = colour("line");
  for (const { value } of yTicks) context.fillRect(left, Math.round(toY(value)), right - left, 1);
  context.fillStyle = colour("faint");
  for (const { value, label } of yTicks) write(context, label, left - 6, toY(value), "right");
  for (const { value, label } of ticks(x.ends, (right - left) / 70)) {
    write(context, label, toX(value), bottom + 11, "center");
  }
  write(context, x.title, (left + right) / 2, bottom + 26, "center");
  context.fillStyle = colour(y.colour ?? "faint");
  write(context, y.title, left, top - 12, "left");
  return [toX, toY];
}
