import { button, html, icon } from "./dom.js";
import { connected, theme } from "./store.js";

function connectionBadge() {
  const badge = html("span", { class: "badge", role: "status", id: "connection" }, "connecting");
  connected.watch((live) => {
    badge.textContent = badge.dataset.state = live ? "live" : "reconnecting";
    document.body.classList.toggle("offline", !live);
  });
  return badge;
}

/** The page follows the system's colours until this is pressed, and again once it is pressed back. */
function themeButton() {
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  function apply(choice) {
    document.documentElement.dataset.theme = choice;
    theme.set(choice);
  }
  function flip() {
    apply(theme.value ? "" : systemIsDark.matches ? "light" : "dark");
    remembered((storage) => storage.setItem("theme", theme.value));
  }
  systemIsDark.addEventListener("change", () => apply(theme.value));
  apply(remembered((storage) => storage.getItem("theme")) ?? "");
  const label = "Switch between light and dark";
  const moon = icon("M12.5 8.5A5.7 5.7 0 1 1 5.5 1.5a4.6 4.6 0 0 0 7 7z");
  return button(moon, flip, { class: "quiet", "aria-label": label, title: label });
}

function remembered(use) {
  try {
    return use(localStorage);
  } catch {
    // The user has forbidden storage.
    return undefined;
  }
}

export function pageTools() {
  return html("div", { class: "row end" }, connectionBadge(), themeButton());
}
