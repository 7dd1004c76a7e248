// Show the frame that a slider's controls point at. frames.py drew them, last control fastest.
for (const figure of document.querySelectorAll("figure.slider")) {
  const frames = JSON.parse(figure.dataset.frames);
  const controls = [...figure.querySelectorAll("label")].map((label) => ({
    labels: JSON.parse(label.dataset.labels),
    input: label.querySelector("input"),
    readout: label.querySelector("output"),
  }));

  const show = () => {
    let place = 0;
    for (const { labels, input, readout } of controls) {
      place = place * labels.length + Number(input.value);
      readout.textContent = labels[input.value];
      input.setAttribute("aria-valuetext", labels[input.value]);
    }
    figure.querySelector("img").src = frames[place].src;
    figure.querySelector("samp").textContent = frames[place].text;
  };
  figure.addEventListener("input", show);
  show();

  // Fetch the frames once the reader is near, so that dragging does not wait for them.
  new IntersectionObserver((entries, observer) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    for (const frame of frames) frame.image = Object.assign(new Image(), { src: frame.src });
    observer.disconnect();
  }, { rootMargin: "400px" }).observe(figure);
}
