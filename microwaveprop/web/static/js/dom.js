// Building elements. Children are always text or nodes, never markup.

/**
 * What an element may hold. Lists are flattened, and falsy values other than 0 are left out.
 * @typedef {Node | string | number | boolean | null | undefined | Children} Child
 */
/**
 * This stands for `Child[]`, which JSDoc does not allow within Child's own definition.
 * @typedef {{[n: number]: Child, length: number}} Children
 */
/** @typedef {string | number | boolean | null | undefined} Value False and null are left out. */
/** @typedef {(event: never) => void} Handler */
/** @typedef {Record<string, Value | Handler | Partial<CSSStyleDeclaration>>} Attributes */

/**
 * The element that matches, which must exist and be of this kind.
 * @template {Element} Kind
 * @param {new () => Kind} kind
 * @param {string} selector
 */
export function $as(kind, selector) {
  const found = document.querySelector(selector);
  if (found instanceof kind) return found;
  throw new TypeError(`The page has no ${kind.name} at ${selector}.`);
}

/** @param {string} selector */
export const $ = (selector) => $as(HTMLElement, selector);

/**
 * All the elements of this kind that match.
 * @template {Element} Kind
 * @param {new () => Kind} kind
 * @param {string} selector
 */
export const $$ = (kind, selector) =>
  [...document.querySelectorAll(selector)].flatMap((found) =>
    found instanceof kind ? [found] : [],
  );

/**
 * @template {HTMLElement | SVGElement} Kind
 * @param {Kind} element
 * @param {Attributes | null | undefined} attributes
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value === false || value == null) continue;
    if (name === "style") Object.assign(element.style, value);
    else if (name.startsWith("on"))
      element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children @returns {(Node | string)[]} */
const present = (children) =>
  children.flatMap((child) => {
    if (child instanceof Node) return [child];
    if (child && typeof child === "object") return present(Array.from(child));
    return child || child === 0 ? [String(child)] : [];
  });

const QUANTITY = /([-+−]?\d[\d.,:]* (?:%|°C|(?:dBi?|[MG]Hz|N\/km|km|mi|m|ft|W|UTC|local)\b))/;

/**
 * The text, marked up so that a line never breaks between a number and its unit.
 * @param {string} text
 * @returns {Child[]}
 */
const unbroken = (text) =>
  text.split(QUANTITY).map((part, n) => (n % 2 ? h("span", { class: "tight" }, part) : part));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | null} [attributes]
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes, ...children) {
  const isProse = tag === "p" || tag === "td";
  const parts = present(children).map((child) =>
    isProse && typeof child === "string" ? unbroken(child) : child,
  );
  return fill(document.createElement(tag), attributes, parts);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | null} attributes
 * @param {...Child} children
 */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} path */
export const icon = (path) =>
  svg("svg", { viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: path }));

/**
 * Replace the children, keeping the focus, and what is unfolded, on the elements of the same ids.
 * A child that was there before is not moved, since that would interrupt typing in it.
 * @param {Element} parent
 * @param {...Child} children
 */
export function show(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement?.id;
  const unfolded = [...parent.querySelectorAll("details[id][open]")];
  const wanted = present(children);
  for (const old of [...parent.childNodes]) if (!wanted.includes(old)) old.remove();
  let next = parent.firstChild;
  for (const child of wanted) {
    if (child === next) next = next.nextSibling;
    else if (next) next.before(child);
    else parent.append(child);
  }
  for (const { id } of unfolded) document.getElementById(id)?.setAttribute("open", "");
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** @type {number | undefined} */
let toastTimer;
/**
 * Show a message for a few seconds. An empty text hides the current message at once.
 * @param {string} text
 */
export function toast(text, kind = "") {
  Object.assign($("#toast"), { textContent: text, hidden: !text, className: `card ${kind}` });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => ($("#toast").hidden = true), 7000);
}

/**
 * A table from headings and rows. A heading that starts with > is aligned to the right.
 * @param {string[]} headings
 * @param {Child} rows
 */
export function table(headings, rows) {
  const heads = headings.map((text) =>
    h("th", { scope: "col", class: text[0] === ">" && "right" }, text.replace(/^>/, "")),
  );
  const head = headings.length > 0 && h("thead", null, h("tr", null, heads));
  return h("table", null, head, h("tbody", null, rows));
}
