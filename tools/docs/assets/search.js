// HEADINGS, written above by the build, lists [address, heading, page title] as HTML.
document.getElementById("search").addEventListener("input", (event) => {
  const words = event.target.value.toLowerCase().split(/\s+/).filter(Boolean);
  const hits = HEADINGS.filter(([, heading, page]) =>
    words.length && words.every((word) => `${heading} ${page}`.toLowerCase().includes(word)),
  );
  const top = document.body.dataset.top;
  const items = hits.slice(0, 40).map(([address, heading, page]) =>
    `<li><a href="${top}${address}">${heading}<small>${page === heading ? "" : page}</small></a></li>`,
  );
  document.getElementById("found").innerHTML = items.join("") || (words.length ? "Nothing found" : "");
  document.getElementById("contents").hidden = words.length > 0;
});
