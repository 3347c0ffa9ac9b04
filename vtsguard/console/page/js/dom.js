// Describes elements as plain objects and brings the document into line with them. Elements that stay are kept, and
// so are the focus, the scroll position and a click under way. Text only ever becomes text nodes, never markup.

const SVG = "http://www.w3.org/2000/svg";
const described = new WeakMap();

const isShown = (value) => value !== null && value !== undefined && value !== false;

export const byId = (id) => document.getElementById(id);

export function h(tag, attributes, ...children) {
  return { tag, attributes: attributes ?? {}, children };
}

export const classes = (...names) => names.filter(Boolean).join(" ");

/** Makes `children` the content of `parent`. A child with a `key` is never reused for another key. */
export function render(parent, ...children) {
  const spare = new Map();
  for (const node of [...parent.childNodes]) {
    const identity = described.get(node)?.identity;
    if (spare.has(identity)) spare.get(identity).push(node);
    else spare.set(identity, [node]);
  }
  const nodes = children
    .flat(Infinity)
    .filter(isShown)
    .map((child) => {
      const identity = child.tag ? `${child.tag} ${child.attributes.key ?? ""}` : "#text";
      const node = spare.get(identity)?.shift() ?? create(parent, child);
      update(node, child, identity);
      return node;
    });
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  const focused = document.activeElement;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
  if (focused !== document.activeElement && focused?.isConnected) focused.focus({ preventScroll: true });
}

function create(parent, { tag }) {
  if (!tag) return document.createTextNode("");
  return tag === "svg" || parent.namespaceURI === SVG
    ? document.createElementNS(SVG, tag)
    : document.createElement(tag);
}

function update(node, child, identity) {
  const before = described.get(node)?.attributes ?? {};
  described.set(node, { identity, attributes: child.attributes });
  if (!child.tag) {
    if (node.data !== String(child)) node.data = String(child);
    return;
  }
  for (const name of Object.keys({ ...before, ...child.attributes })) {
    const value = child.attributes[name];
    if (name === "key" || value === before[name]) continue;
    if (isShown(value)) node.setAttribute(name, value === true ? "" : value);
    else node.removeAttribute(name);
  }
  render(node, child.children);
}
