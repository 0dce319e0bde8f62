import api from "./page/api.js" with { type: "text" };
import axes from "./page/axes.js" with { type: "text" };
import cameraPanel from "./page/camera_panel.js" with { type: "text" };
import clockBar from "./page/clock_bar.js" with { type: "text" };
import colourMaps from "./page/colour_maps.js" with { type: "text" };
import colourise from "./page/colourise.js" with { type: "text" };
import connection from "./page/connection.js" with { type: "text" };
import controls from "./page/controls.js" with { type: "text" };
import devicePanel from "./page/device_panel.js" with { type: "text" };
import deviceRow from "./page/device_row.js" with { type: "text" };
import devicesCss from "./page/devices.css" with { type: "text" };
import dom from "./page/dom.js" with { type: "text" };
import faultPanel from "./page/fault_panel.js" with { type: "text" };
import fieldText from "./page/field_text.js" with { type: "text" };
import format from "./page/format.js" with { type: "text" };
import iconSvg from "./page/icon.svg" with { type: "text" };
import indexHtml from "./page/index.html" with { type: "text" };
import kinds from "./page/kinds.js" with { type: "text" };
import layoutCss from "./page/layout.css" with { type: "text" };
import lineDrawing from "./page/line_drawing.js" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import mapDrawing from "./page/map_drawing.js" with { type: "text" };
import pageTools from "./page/page_tools.js" with { type: "text" };
import panelsCss from "./page/panels.css" with { type: "text" };
import picker from "./page/picker.js" with { type: "text" };
import plot from "./page/plot.js" with { type: "text" };
import refresher from "./page/refresher.js" with { type: "text" };
import refusal from "./page/refusal.js" with { type: "text" };
import roles from "./page/roles.js" with { type: "text" };
import scanDrawing from "./page/scan_drawing.js" with { type: "text" };
import scanForm from "./page/scan_form.js" with { type: "text" };
import scanPanel from "./page/scan_panel.js" with { type: "text" };
import signalViews from "./page/signal_views.js" with { type: "text" };
import statusPanels from "./page/status_panels.js" with { type: "text" };
import store from "./page/store.js" with { type: "text" };
import stripChartPanel from "./page/strip_chart_panel.js" with { type: "text" };
import themeCss from "./page/theme.css" with { type: "text" };
import wiringLayout from "./page/wiring_layout.js" with { type: "text" };
import wiringPanel from "./page/wiring_panel.js" with { type: "text" };

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  css: "text/css",
  html: "text/html",
  js: "text/javascript",
  svg: "image/svg+xml",
};

/** The files of the page, by name. Importing them is what puts them in the binary. */
export const ASSETS: ReadonlyMap<string, string> = new Map([
  ["api.js", api],
  ["axes.js", axes],
  ["camera_panel.js", cameraPanel],
  ["clock_bar.js", clockBar],
  ["colour_maps.js", colourMaps],
  ["colourise.js", colourise],
  ["connection.js", connection],
  ["controls.js", controls],
  ["device_panel.js", devicePanel],
  ["device_row.js", deviceRow],
  ["devices.css", devicesCss],
  ["dom.js", dom],
  ["fault_panel.js", faultPanel],
  ["field_text.js", fieldText],
  ["format.js", format],
  ["icon.svg", iconSvg],
  ["index.html", indexHtml],
  ["kinds.js", kinds],
  ["layout.css", layoutCss],
  ["line_drawing.js", lineDrawing],
  ["main.js", main],
  ["map_drawing.js", mapDrawing],
  ["page_tools.js", pageTools],
  ["panels.css", panelsCss],
  ["picker.js", picker],
  ["plot.js", plot],
  ["refresher.js", refresher],
  ["refusal.js", refusal],
  ["roles.js", roles],
  ["scan_drawing.js", scanDrawing],
  ["scan_form.js", scanForm],
  ["scan_panel.js", scanPanel],
  ["signal_views.js", signalViews],
  ["status_panels.js", statusPanels],
  ["store.js", store],
  ["strip_chart_panel.js", stripChartPanel],
  ["theme.css", themeCss],
  ["wiring_layout.js", wiringLayout],
  ["wiring_panel.js", wiringPanel],
]);

export function mediaTypeOf(name: string): string {
  return `${MEDIA_TYPES[name.split(".").pop()!]}; charset=utf-8`;
}
