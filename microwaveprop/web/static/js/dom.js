// Building elements. Children are always text or nodes, never markup.

export const $ = (selector) => document.querySelector(selector);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value === false || value == null) continue;
    if (name === "style") Object.assign(element.style, value);
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

const QUANTITY = /([-+−]?\d[\d.,:]* (?:%|°C|(?:dBi?|[MG]Hz|N\/km|km|mi|m|ft|W|UTC|local)\b))/;

/** The text, with each number kept on the line of its unit. */
const unbroken = (text) =>
  text.split(QUANTITY).map((part, n) => (n % 2 ? h("span", { class: "tight" }, part) : part));

export function h(tag, attributes, ...children) {
  const isProse = (child) => typeof child === "string" && (tag === "p" || tag === "td");
  const parts = present(children).map((child) => (isProse(child) ? unbroken(child) : child));
  return fill(document.createElement(tag), attributes, parts);
}

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const icon = (path) =>
  svg("svg", { viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: path }));

/** Replace the children, keeping the keyboard's focus on the control with the same id. */
export function show(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

let toastTimer;
/** A remark that goes away by itself, or at once when the next is empty. */
export function toast(text, kind = "") {
  Object.assign($("#toast"), { textContent: text, hidden: !text, className: `card ${kind}` });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => ($("#toast").hidden = true), 7000);
}

/** A table from headings and rows. A heading that starts with > is aligned to the right. */
export function table(headings, rows) {
  const heads = headings.map((text) =>
    h("th", { scope: "col", class: text[0] === ">" && "right" }, text.replace(/^>/, "")),
  );
  const head = headings.length > 0 && h("thead", null, h("tr", null, heads));
  return h("table", null, head, h("tbody", null, rows));
}
