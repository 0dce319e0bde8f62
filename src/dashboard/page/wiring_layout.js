/** More devices than this, of one type and wired alike, are drawn as one box. */
const MOST_ALIKE = 4;

/** Boxes in the order of updates, each with `devices`; and links between them, each with `wires`. */
export function wiringGraph({ devices, wires }) {
  const [into, outOf] = ["to", "from"].map((end) => Map.groupBy(wires, (wire) => wire[end].device));
  const neighbours = (list = [], end) => [...new Set(list.map((wire) => wire[end].device))].sort();
  const wired = devices.filter(({ name }) => into.has(name) || outOf.has(name)).sort((a, b) => a.order - b.order);
  const alike = Map.groupBy(
    wired,
    ({ name, type }) => JSON.stringify([type, neighbours(into.get(name), "from"), neighbours(outOf.get(name), "to")]),
  );
  const boxes = [...alike.values()]
    .flatMap((group) => group.length > MOST_ALIKE ? [group] : group.map((device) => [device]))
    .sort(([a], [b]) => a.order - b.order)
    .map((group, index) => ({ devices: group, index }));
  const boxOf = new Map(boxes.flatMap((box) => box.devices.map(({ name }) => [name, box])));
  const ends = ({ from, to }) => ({ from: boxOf.get(from.device), to: boxOf.get(to.device) });
  const drawn = wires.filter((wire) => ends(wire).from && ends(wire).to);
  const pairs = Map.groupBy(drawn, (wire) => `${ends(wire).from.index} ${ends(wire).to.index}`);
  return { boxes, links: Array.from(pairs.values(), (group) => ({ ...ends(group[0]), wires: group })) };
}

const mean = (numbers) => numbers.reduce((sum, number) => sum + number, 0) / numbers.length;

/** Each box goes to the right of all that it reads, and one that reads nothing just before its first reader. */
function assignColumns(boxes, forward) {
  const [into, outOf] = [Map.groupBy(forward, ({ to }) => to), Map.groupBy(forward, ({ from }) => from)];
  for (const box of boxes) box.column = Math.max(0, ...(into.get(box) ?? []).map(({ from }) => from.column + 1));
  for (const box of boxes.filter((box) => !into.has(box) && outOf.has(box))) {
    box.column = Math.min(...outOf.get(box).map(({ to }) => to.column)) - 1;
  }
}

/** Puts a column's places as near to their wishes as they can be without overlapping. */
function spread(places, wishOf) {
  const wishes = new Map(places.map((place) => [place, wishOf(place)]));
  places.sort((a, b) => wishes.get(a) - wishes.get(b));
  const runs = [];
  for (const place of places) {
    let run = { places: [place], top: wishes.get(place) - place.size / 2, size: place.size };
    while (runs.length > 0 && runs.at(-1).top + runs.at(-1).size > run.top) {
      const above = runs.pop();
      const [upper, lower] = [above.places.length, run.places.length];
      const top = (above.top * upper + (run.top - above.size) * lower) / (upper + lower);
      run = { places: [...above.places, ...run.places], top, size: above.size + run.size };
    }
    runs.push(run);
  }
  for (let { places, top } of runs) {
    for (const place of places) place.row = (top += place.size) - place.size / 2;
  }
}

/**
 * Gives each box a `column` and a `row`, and each link that leads forward its `stops`: its two boxes, and a gap in each
 * column between them. A link without stops closes a loop.
 */
export function layOut({ boxes, links }) {
  const forward = links.filter(({ from, to }) => from.index < to.index);
  assignColumns(boxes, forward);
  const places = boxes.map((box) => Object.assign(box, { row: 0, size: 1, before: [], after: [] }));
  for (const link of forward) {
    const gap = (_, step) => ({ column: link.from.column + 1 + step, row: 0, size: 0.3, before: [], after: [] });
    const gaps = Array.from({ length: link.to.column - link.from.column - 1 }, gap);
    places.push(...gaps);
    link.stops = [link.from, ...gaps, link.to];
    link.stops.slice(1).forEach((stop, index) => {
      stop.before.push(link.stops[index]);
      link.stops[index].after.push(stop);
    });
  }
  const columns = [...Map.groupBy(places, ({ column }) => column)].sort(([a], [b]) => a - b).map(([, column]) =>
    column
  );
  for (const side of ["before", "after", "before", "after"]) {
    for (const column of side === "before" ? columns : columns.toReversed()) {
      spread(column, (place) => place[side].length > 0 ? mean(place[side].map(({ row }) => row)) : place.row);
    }
  }
  const top = places.reduce((least, { row, size }) => Math.min(least, row - size / 2), Infinity);
  for (const place of places) place.row -= top;
  return { columns: columns.length, rows: places.reduce((most, { row, size }) => Math.max(most, row + size / 2), 0) };
}
