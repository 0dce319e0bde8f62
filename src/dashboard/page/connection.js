import { alarmOf, connected, rangeOf, sampleTime, status, valueOf } from "./store.js";

const RETRY_MS = 1000;
/** Several of the server's heartbeats. */
const SILENCE_MS = 8000;

let source;
let timer;

const HANDLERS = {
  ranges(ranges) {
    for (const [address, range] of Object.entries(ranges)) rangeOf(address).set(range);
  },
  alarms(alarms) {
    for (const [address, severity] of Object.entries(alarms)) alarmOf(address).set(severity);
  },
  values({ time, values }) {
    for (const [address, value] of Object.entries(values)) valueOf(address).set(value);
    sampleTime.set(time);
  },
  status(news) {
    // Another run may have other devices, and another version of this page.
    if (status.value && status.value.run !== news.run) return reload();
    status.set(news);
    if (!connected.value) connected.set(true);
  },
};

function reload() {
  source.close();
  location.reload();
}

function reopenIn(delay) {
  clearTimeout(timer);
  timer = setTimeout(() => {
    connected.set(false);
    open();
  }, delay);
}

function open() {
  source?.close();
  clearTimeout(timer);
  // A browser allows six connections to a server, so tabs that are out of sight give theirs up.
  if (document.hidden) return;
  source = new EventSource("api/events");
  for (const [name, handle] of Object.entries(HANDLERS)) {
    source.addEventListener(name, ({ data }) => {
      reopenIn(SILENCE_MS);
      handle(JSON.parse(data));
    });
  }
  source.addEventListener("error", () => {
    source.close();
    connected.set(false);
    reopenIn(RETRY_MS);
  });
  reopenIn(SILENCE_MS);
}

/** Keeps the store up to date, through restarts of the server and failures of the network. */
export function connect() {
  document.addEventListener("visibilitychange", open);
  open();
}
