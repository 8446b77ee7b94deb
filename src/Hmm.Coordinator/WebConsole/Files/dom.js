// Makes elements. A string always becomes a text node, so nothing in a corpus can become markup.

/** Attributes named on… are listeners, those named --… are CSS variables, and false or missing ones are left out. */
export const h = (tag, attributes, ...children) => dress(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  dress(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Replaces an element's children. If one of them had the focus, the one most like it takes it over. */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  element.replaceChildren(...present(children));
  if (focused) {
    const twin = [...element.querySelectorAll(focused.localName)].find(e => e.textContent === focused.textContent);
    (twin ?? element.querySelector(focused.localName))?.focus({ preventScroll: true });
  }
}

const isPresent = value => value !== undefined && value !== null && value !== false;

const present = children => children.flat(Infinity).filter(isPresent);

function dress(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {}).filter(([, value]) => isPresent(value))) {
    if (name.startsWith('on')) {
      element.addEventListener(name.slice(2), value);
    } else if (name.startsWith('--')) {
      element.style.setProperty(name, value);
    } else {
      element.setAttribute(name, value === true ? '' : value);
    }
  }

  element.append(...present(children));
  return element;
}
