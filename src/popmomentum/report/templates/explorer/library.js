// Plotly is unpacked while the rest of the file is still being read, and the page's words do not wait for it.

function decoded(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function unpacked({ textContent }) {
  const bytes = (Uint8Array.fromBase64 ?? decoded)(textContent);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

// Otherwise it would download a base map of its own, though none of that is drawn.
window.PlotlyGeoAssets = { topojson: { world_110m: { type: "Topology", objects: {}, arcs: [] } } };
const library = unpacked(document.getElementById("library")).arrayBuffer().then((code) => new Promise((onload) => {
  // This hint lets Chromium compile all of it at once, away from the page's own thread.
  const src = URL.createObjectURL(new Blob(["//# allFunctionsCalledOnLoad\n", code], { type: "text/javascript" }));
  document.head.append(Object.assign(document.createElement("script"), { onload, charset: "utf-8", src }));
}));
