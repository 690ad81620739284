// Evaluates to the faults of the SVG picture in the tab, as the browser's fonts have set it.
(function () {
  "use strict";

  /** The box of a text reaches a little past its letters. */
  const SLACK = 2;
  /** @type {(selector: string) => {name: string, box: DOMRect}[]} */
  const all = (selector) => Array.from(document.querySelectorAll(selector), (element) => (
    { name: element.textContent || selector, box: element.getBoundingClientRect() }
  ));
  /** @type {(a: DOMRect, b: DOMRect) => boolean} */
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;
  /** @type {(outer: DOMRect, inner: DOMRect) => boolean} */
  const holds = (outer, inner) => outer.left <= inner.left && inner.right <= outer.right &&
    outer.top <= inner.top + SLACK && inner.bottom <= outer.bottom + SLACK;

  const [texts, blocks, frames] = ["text", ".block", ".frame"].map(all);
  const faults = texts.length === 0 || all("parsererror").length > 0 ? ["no picture"] : [];
  for (const item of [...texts, ...blocks, ...frames]) {
    if (!holds(all(".paper")[0].box, item.box)) {
      faults.push(`${item.name} is cut off`);
    }
  }
  for (const group of [texts, blocks]) {
    group.forEach((item, index) => {
      for (const other of group.slice(index + 1).filter(({ box }) => meet(item.box, box))) {
        faults.push(`${item.name} overlaps ${other.name}`);
      }
    });
  }
  for (const text of texts) {
    for (const border of [...blocks, ...frames].filter(({ box }) => meet(box, text.box) && !holds(box, text.box))) {
      faults.push(`${text.name} crosses the border of ${border.name}`);
    }
  }
  return faults;
})();
