import { fromFieldText } from "./field_text.js";

// Children are appended as nodes or as text, never parsed, so a name from a file cannot become markup.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, onclick, attributes = {}) {
  return html("button", { type: "button", onclick, ...attributes }, label);
}

/** A labelled text field of a form. `read` gives what its text means, or undefined if it is empty. */
export function field(label, value = "", attributes = {}) {
  const input = html("input", { type: "text", value, autocomplete: "off", ...attributes });
  const read = () => fromFieldText(input.value) ?? undefined;
  return { element: html("label", { class: "field" }, label, input), input, read };
}

export function icon(path) {
  return svg("svg", { class: "icon", viewBox: "0 0 14 14", "aria-hidden": "true" }, svg("path", { d: path }));
}

export function option(value, label = value) {
  return html("option", { value }, label);
}

/** Leaves unchanged text alone, so that a selection in it lasts. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function panel(title, tools, ...content) {
  const id = title.toLowerCase().replaceAll(" ", "-");
  const header = html("header", { class: "row" }, html("h2", {}, title), tools);
  return html("section", { class: "panel", id, "aria-label": title }, header, ...content);
}
