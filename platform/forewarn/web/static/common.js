// What the charts share. Numbers read as they do in formats.py.

export const tone = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
export const font = () => getComputedStyle(document.body).fontFamily;

export const formats = {
  percent: (p) => (p < 0.01 ? "<1%" : p > 0.99 ? ">99%" : `${Math.round(p * 100)}%`),
  score: (v) => (v < 0.005 ? "<0.01" : v >= 0.995 ? ">0.99" : v.toFixed(2)),
  figure: (v) => (v > 0 && v < 0.001 ? "<0.001" : v.toLocaleString("en-GB", { maximumSignificantDigits: 3 })),
  count: (v) => v.toLocaleString("en-GB"),
};

// Calls `start` for each matching element, now and whenever htmx brings one in.
export function forEvery(selector, start) {
  const started = new WeakSet();
  const look = () => {
    for (const element of document.querySelectorAll(selector)) {
      if (!started.has(element)) start(started.add(element) && element);
    }
  };
  document.addEventListener("htmx:afterSettle", look);
  look();
}
