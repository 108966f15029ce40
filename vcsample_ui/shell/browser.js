// What every page needs of the browser. It runs again with each page, and installs itself once.
if (!window.vcsampleInstalled) {
  window.vcsampleInstalled = true;

  // Streamlit adds to the history whenever the URL changes, so Back would never leave a page.
  history.pushState = function (state, title, url) {
    const samePage = new URL(url, location.href).pathname === location.pathname;
    History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, url);
  };

  // While a slider stands on a step that the server has not seen, show what headline.py sent
  // ahead for it. The text goes in an attribute, since React owns the elements' children.
  const followSliders = () => {
    const sent = document.getElementById("sizes-ahead");
    const ahead = sent ? JSON.parse(sent.dataset.sizes) : {};
    const texts = {};
    for (const slider of document.querySelectorAll(".stSidebar [aria-valuetext]")) {
      const steps = ahead[slider.getAttribute("aria-label")] ?? {};
      Object.assign(texts, steps[slider.getAttribute("aria-valuetext")]);
    }
    for (const box of document.querySelectorAll('[class*="st-key-live-"]')) {
      const name = box.className.match(/st-key-live-([a-z]+)/)[1];
      for (const [part, text] of [
        ["stMetricValue", texts[name]],
        ["stCaptionContainer", texts[`${name}-caption`]],
      ]) {
        const shown = box.querySelector(`[data-testid="${part}"]`);
        if (text === undefined) shown?.removeAttribute("data-live");
        else shown?.setAttribute("data-live", text);
      }
    }
  };
  new MutationObserver((changes) => {
    if (changes.some((change) => change.target.closest(".stSidebar"))) followSliders();
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["aria-valuetext"] });
}
