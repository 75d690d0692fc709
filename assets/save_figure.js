// Plotly's own toolbar offers one format. These buttons offer two, and draw in the browser.
if (!window.moonbootSavesFigures) {
  window.moonbootSavesFigures = true;
  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-figure-format]");
    const figure = button?.closest("[class*='st-key-figure-']")?.querySelector(".js-plotly-plot");
    if (!figure) return;
    const { figureFormat: format, figureName: filename } = button.dataset;
    window.Plotly.downloadImage(figure, { format, filename, scale: format === "png" ? 3 : 1 });
  });
  // Plotly selects the point that is hovered over, and a finger does not hover before it taps.
  const hover = ({ target, touches: [{ clientX, clientY }] }) => {
    if (!target.matches?.(".js-plotly-plot .nsewdrag")) return;
    target.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY, bubbles: true }));
  };
  document.addEventListener("touchstart", hover, { capture: true, passive: true });
}
