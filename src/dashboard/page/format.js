export function formatNumber(value, digits = 6) {
  if (!Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  if (size >= 1e7 || size < 1e-4 && size > 0) {
    return value.toExponential(Math.min(digits, 17) - 1).replace(/\.?0*e\+?/, "e");
  }
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/** Any value, for reading rather than for editing. */
export function formatValue(value, decimals) {
  if (value === null || value === undefined) return "–";
  if (typeof value === "number") {
    const fixed = decimals >= 0 && decimals <= 20 && Math.abs(value) < 1e7;
    return fixed ? value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "") : formatNumber(value);
  }
  if (value.omitted === true) return "too long to show";
  if (typeof value !== "object") return String(value);
  const rounded = (_, part) => typeof part === "number" ? Number(part.toPrecision(6)) : part;
  return JSON.stringify(value, rounded).slice(0, 300);
}

/** Virtual nanoseconds as a stopwatch shows them. */
export function formatTime(ns) {
  if (ns > 0 && ns < 1e6) return `${formatNumber(ns / 1e3)} µs`;
  const ms = Math.floor(ns / 1e6);
  const part = (size, count, digits) => String(Math.floor(ms / size) % count).padStart(digits, "0");
  const days = Math.floor(ms / 86_400_000);
  const clock = `${part(3_600_000, 24, 2)}:${part(60_000, 60, 2)}:${part(1000, 60, 2)}`;
  return days > 0 ? `${formatNumber(days)} d ${clock}` : `${clock}.${part(1, 1000, 3)}`;
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function withUnits({ name, units }) {
  return units ? `${name} (${units})` : name;
}
