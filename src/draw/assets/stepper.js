// Steps through the run that the page holds as data. `#step=3` in the address opens it there.
(function () {
  "use strict";

  /**
   * One step of the run, as `html.rs` writes it.
   * @typedef {object} Moment
   * @property {number | null} part The active block or frame.
   * @property {string} text
   * @property {[number, number]} cleared The range of segments whose labels no longer hold.
   * @property {[number, string, boolean][]} labels A segment, its label, and whether that changed.
   */

  /**
   * @param {string} id
   * @returns {HTMLElement}
   */
  function byId(id) {
    const element = document.getElementById(id);
    if (element === null) {
      throw new Error(`the page has no #${id}`);
    }
    return element;
  }

  /** @type {Moment[]} */
  const moments = JSON.parse(byId("run").textContent || "[]");
  const last = moments.length - 1;
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  const segments = document.querySelectorAll("[data-segment]");
  const parts = document.querySelectorAll("[data-part]");
  let current = 0;

  /**
   * The label of every segment that the run has reached.
   * @param {number} step
   * @returns {Map<number, string>}
   */
  function labelsAt(step) {
    const labels = new Map();
    for (const moment of moments.slice(0, step + 1)) {
      for (let segment = moment.cleared[0]; segment < moment.cleared[1]; segment += 1) {
        labels.delete(segment);
      }
      moment.labels.forEach(([segment, text]) => labels.set(segment, text));
    }
    return labels;
  }

  /** @param {number} step */
  function paintWires(step) {
    const labels = labelsAt(step);
    const changed = new Set(moments[step].labels.filter((label) => label[2]).map((label) => label[0]));
    segments.forEach((element) => {
      const segment = Number(element.getAttribute("data-segment"));
      const text = labels.get(segment);
      element.classList.toggle("reached", text !== undefined);
      element.classList.toggle("changed", changed.has(segment));
      // A formula never changes, and so keeps its italics.
      if (element.tagName === "text" && text !== undefined && element.textContent !== text) {
        element.textContent = text;
      }
    });
  }

  /** @param {number} step */
  function show(step) {
    current = Math.max(0, Math.min(last, step));
    const moment = moments[current];
    paintWires(current);
    parts.forEach((element) => {
      element.classList.toggle("active", element.getAttribute("data-part") === String(moment.part));
    });
    slider.value = String(current);
    byId("status").textContent = `Step ${current} of ${last}: ${moment.text}`;
    ["first", "back"].forEach((id) => byId(id).setAttribute("aria-disabled", String(current === 0)));
    ["forward", "last"].forEach((id) => byId(id).setAttribute("aria-disabled", String(current === last)));
  }

  /** @param {number} step */
  function go(step) {
    show(step);
    const active = document.querySelector(".active");
    if (active !== null) {
      active.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    try {
      history.replaceState(null, "", `#step=${current}`);
    } catch (error) {
      // A sandboxed frame has no address to change, and stepping works without one.
    }
  }

  function followAddress() {
    const match = /^#step=(\d+)$/.exec(location.hash);
    show(match === null ? 0 : Number(match[1]));
  }

  /** @type {[string, string, () => number][]} A button, its key, and the step that they lead to. */
  const moves = [
    ["first", "Home", () => 0],
    ["back", "ArrowLeft", () => current - 1],
    ["forward", "ArrowRight", () => current + 1],
    ["last", "End", () => last],
  ];
  for (const [id, key, target] of moves) {
    byId(id).addEventListener("click", () => go(target()));
    document.addEventListener("keydown", (event) => {
      if (event.key === key && !event.altKey && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        go(target());
      }
    });
  }
  document.querySelectorAll(".block").forEach((block) => {
    block.addEventListener("click", () => {
      const part = Number(block.getAttribute("data-part"));
      const step = moments.findIndex((moment) => moment.part === part);
      go(step < 0 ? current : step);
    });
  });
  slider.max = String(last);
  slider.addEventListener("input", () => go(Number(slider.value)));
  window.addEventListener("hashchange", followAddress);
  followAddress();
})();
