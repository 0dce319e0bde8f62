import { html } from "./dom.js";

/** A place beside some controls, and a way to run their actions so that a failure shows there. */
export function refusalNote() {
  const element = html("p", { class: "refusal", role: "alert" });
  const clear = () => element.replaceChildren();
  async function attempt(action) {
    try {
      await action();
      clear();
      return true;
    } catch (error) {
      element.textContent = error.message;
      return false;
    }
  }
  return { element, attempt, clear };
}
