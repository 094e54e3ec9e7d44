// Full-text search. The index is loaded when the reader first types.
const box = document.getElementById("search");
const top_ = document.body.dataset.top;

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// A section must hold every word. Headings count most, and internals come last.
function score([address, page, heading, text], words) {
  let total = 0;
  for (const word of words) {
    const count = (part) => part.toLowerCase().split(word).length - 1;
    const points = 6 * Math.sign(count(heading)) + 2 * count(page) + Math.log2(1 + count(text));
    if (!points) return 0;
    total += points;
  }
  return address.startsWith("internals/") ? total / 100 : total;
}

function hit([address, page, heading, text], word) {
  const at = text.toLowerCase().indexOf(word), end = at + word.length;
  const excerpt = at < 0 ? [text.slice(0, 90), "…"] : [
    at > 40 ? "…" : "", text.slice(Math.max(0, at - 40), at),
    element("mark", text.slice(at, end)), text.slice(end, end + 50), "…",
  ];
  const name = page === heading ? page : `${page}: ${heading}`;
  const link = element("a", element("strong", name), element("small", ...excerpt));
  link.href = top_ + address;
  return element("li", link);
}

function search() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  const hits = window.SECTIONS.map((section) => [score(section, words), section])
    .filter(([points]) => points > 0)
    .sort((a, b) => b[0] - a[0])
    .slice(0, 40)
    .map(([, section]) => hit(section, words[0]));
  const nothing = words.length ? ["Nothing found"] : [];
  document.getElementById("found").replaceChildren(...(hits.length ? hits : nothing));
  document.getElementById("contents").hidden = words.length > 0;
}

let loaded;
box.addEventListener("input", () => {
  loaded ??= new Promise((resolve) => {
    const script = Object.assign(element("script"), { src: `${top_}search-index.js`, onload: resolve });
    document.head.append(script);
  });
  loaded.then(search);
});
