import { call } from "./api.js";
import { cameraPanel } from "./camera_panel.js";
import { clockBar } from "./clock_bar.js";
import { connect } from "./connection.js";
import { devicePanel } from "./device_panel.js";
import { html } from "./dom.js";
import { faultPanel } from "./fault_panel.js";
import { pageTools } from "./page_tools.js";
import { scanPanel } from "./scan_panel.js";
import { errorPanel, listenerPanel, programPanel } from "./status_panels.js";
import { status } from "./store.js";
import { stripChartPanel } from "./strip_chart_panel.js";
import { wiringPanel } from "./wiring_panel.js";

/** Each takes `{ devices, wires, signals }`, and gives its element, or nothing if it has nothing to show. */
const PANELS = {
  side: [devicePanel, programPanel, faultPanel, errorPanel],
  panels: [scanPanel, cameraPanel, stripChartPanel, wiringPanel, listenerPanel],
};

async function loadSystem() {
  const system = await call("GET", "devices").catch(() => undefined);
  if (system) return { ...system, signals: system.devices.flatMap(({ signals }) => signals) };
  await new Promise((resolve) => setTimeout(resolve, 1000));
  return loadSystem();
}

document.querySelector("header").append(...clockBar(), pageTools());
connect();
await new Promise((resolve) => status.watch(resolve));
const system = await loadSystem();
for (const [column, panels] of Object.entries(PANELS)) {
  document.querySelector("main").append(html("div", { class: column }, panels.map((makePanel) => makePanel(system))));
}
